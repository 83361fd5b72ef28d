/* Buffered streams. One buffer serves reading and writing in turn. */
#pragma once

#include "internal.h"
#include <stdio.h>

enum { PUSHBACK = 8, BUFFERING_UNDECIDED = -1 };

struct _IO_FILE {
    /* The bytes read from the file but not yet by the program. */
    unsigned char *next, *end;
    /* BUFSIZ bytes, after PUSHBACK more for ungetc. Null when the stream reads a string. */
    unsigned char *buffer;
    /* How many bytes of the buffer await writing. */
    size_t pending;
    int descriptor;
    /* _IOFBF, _IOLBF or _IONBF; undecided until the first write shows whether this is a terminal. */
    int buffering;
    bool readable, writable, appends, at_end, failed, allocated;
    FILE *following;
};

extern FILE *__ccomp_open_streams;

/* Each of these gives false on failure or at the end of the file. */
bool __ccomp_write(FILE *, const void *bytes, size_t size);
bool __ccomp_flush(FILE *);
bool __ccomp_flush_all(void);
bool __ccomp_refill(FILE *);

static inline int peek_byte(FILE *stream) {
    return stream->next < stream->end || __ccomp_refill(stream) ? *stream->next : EOF;
}

/* The body of a variadic function whose last named parameter is `format`. */
#define RETURN_WITH_LIST(function, ...) \
    va_list list; \
    va_start(list, format); \
    int result = function(__VA_ARGS__, format, list); \
    va_end(list); \
    return result
