/* Reading an integer digit by digit, for strtol and scanf. */
#pragma once

#include "internal.h"

typedef struct {
    uint64_t magnitude;
    bool negative, overflowed;
} Integer;

static inline void add_digit(Integer *n, int base, int digit) {
    n->overflowed |= __builtin_mul_overflow(n->magnitude, base, &n->magnitude);
    n->overflowed |= __builtin_add_overflow(n->magnitude, digit, &n->magnitude);
}

/* As a long or an unsigned long, saturating. */
static inline uint64_t integer_value(Integer n, bool is_signed) {
    uint64_t limit = is_signed ? (uint64_t)LONG_MAX + n.negative : ULONG_MAX;
    if (!n.overflowed && n.magnitude <= limit) return n.negative ? -n.magnitude : n.magnitude;
    errno = ERANGE;
    return limit;
}

/* The length modifiers of printf and scanf. WIDE is `l`, and WIDER stands for `ll`, `L`, `j`, `z` and `t`. */
typedef enum { PLAIN, CHAR, SHORT, WIDE, WIDER } Length;

static inline Length read_length(const char **format) {
    switch (*(*format)++) {
    case 'h': return **format == 'h' ? (++*format, CHAR) : SHORT;
    case 'l': return **format == 'l' ? (++*format, WIDER) : WIDE;
    case 'L': case 'q': case 'j': case 'z': case 't': return WIDER;
    default: return --*format, PLAIN;
    }
}

/* A width, a precision or a position. It saturates just above INT_MAX. */
static inline long read_count(const char **format) {
    long count = 0;
    for (; is_digit(**format); ++*format) count = smaller(count * 10 + (**format - '0'), INT_MAX + 1L);
    return count;
}

/* The n of a leading "n$", or 0. */
static inline long read_position(const char **format) {
    const char *at = *format;
    long position = read_count(&at);
    if (!position || *at != '$') return 0;
    *format = at + 1;
    return position;
}

static inline void store_integer(void *place, Length length, uint64_t value) {
    static const unsigned char sizes[] = {[PLAIN] = 4, [CHAR] = 1, [SHORT] = 2, [WIDE] = 8, [WIDER] = 8};
    __ccomp_copy(place, &value, sizes[length]);
}
