/* Floating values as bit patterns, so that one conversion serves every format. */
#pragma once

#include "internal.h"
#include <float.h>

typedef struct {
    /* Bits in the significand, the leading one included, and bits in the exponent field. */
    int precision, exponent_bits;
    /* x87 stores the leading bit. */
    bool explicit_lead;
} FloatFormat;

#define FLOAT_FORMAT ((FloatFormat){FLT_MANT_DIG, 8, false})
#define DOUBLE_FORMAT ((FloatFormat){DBL_MANT_DIG, 11, false})
#define LONG_DOUBLE_FORMAT ((FloatFormat){LDBL_MANT_DIG, 15, LDBL_MANT_DIG == 64})

typedef union {
    uint128 bits;
    float as_float;
    double as_double;
    long double as_long_double;
} FloatBits;

/* No long double, nor any point halfway between two, has more significant decimal digits. */
enum { MOST_DIGITS = 11600 };

static inline int fraction_bits(FloatFormat format) { return format.precision - !format.explicit_lead; }
static inline int infinite_exponent(FloatFormat format) { return (1 << format.exponent_bits) - 1; }

/* The power of two of the smallest subnormal value. */
static inline int lowest_power(FloatFormat format) { return 3 - (1 << (format.exponent_bits - 1)) - format.precision; }

/* Divides by a positive power of two, rounding to nearest and ties to even. */
static inline uint128 shift_rounding(uint128 value, int shift) {
    if (shift >= 128) return 0;
    uint128 half = (uint128)1 << (shift - 1), rest = value & (2 * half - 1), kept = value >> shift;
    return kept + (rest > half || (rest == half && kept & 1));
}

/* strtod for any format. */
FloatBits __ccomp_parse_float(const char *text, char **end, FloatFormat);
