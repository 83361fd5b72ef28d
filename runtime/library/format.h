/* What the two halves of printf share: where text goes, and one parsed conversion. */
#pragma once

#include "floating.h"
#include "integer.h"
#include "stream.h"

/* Text gathers in `buffer`. When that is full it goes to the stream, or is dropped if there is none. */
typedef struct {
    char *buffer;
    size_t used, capacity, total;
    FILE *stream;
    bool failed;
} Sink;

typedef struct {
    bool left, zero_pad, alternate;
    /* What a value that is not negative starts with: '+', ' ' or nothing. */
    char sign;
    /* The precision is negative if none is given. */
    long width, precision;
    Length length;
    char letter;
} Conversion;

void __ccomp_put(Sink *, const char *text, size_t size);
void __ccomp_repeat(Sink *, char byte, long count);

/* Writes the padding and prefix that come before `size` bytes, and gives the padding due after them. */
long __ccomp_open_field(Sink *, const Conversion *, const char *prefix, size_t size);

void __ccomp_format_float(Sink *, Conversion, FloatBits, FloatFormat);

static inline const char *hex_digits(char letter) { return letter & 32 ? "0123456789abcdef" : "0123456789ABCDEF"; }
