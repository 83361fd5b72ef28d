/* Text to a correctly rounded floating value. The digits become an exact fraction of two big
   integers, whose quotient is taken to a few more bits than the format keeps and then rounded once. */
#include "floating.h"

/* A little beyond the powers of ten that any format can hold. */
enum { LARGEST_DECADE = 4940, SMALLEST_DECADE = -4980 };

typedef struct {
    int length;
    uint64_t limbs[(MOST_DIGITS - SMALLEST_DECADE) / 19 + 8];
} Big;

static void multiply_add(Big *big, uint64_t factor, uint64_t carry) {
    for (int i = 0; i < big->length; i++) {
        uint128 product = (uint128)big->limbs[i] * factor + carry;
        big->limbs[i] = product, carry = product >> 64;
    }
    if (carry) big->limbs[big->length++] = carry;
}

static void multiply_by_power(Big *big, uint64_t base, long power) {
    while (power > 0) {
        uint64_t factor = 1;
        for (; power > 0 && factor < (uint64_t)1 << 59; power--) factor *= base;
        multiply_add(big, factor, 0);
    }
}

static int big_bits(const Big *big) { return 64 * (big->length - 1) + bit_length(big->limbs[big->length - 1]); }

static bool subtract_if_fits(Big *a, const Big *b) {
    if (a->length < b->length) return false;
    int top = a->length - 1;
    if (a->length == b->length) {
        while (top > 0 && a->limbs[top] == b->limbs[top]) top--;
        if (a->limbs[top] < b->limbs[top]) return false;
    }
    uint64_t borrow = 0;
    for (int i = 0; i < a->length; i++) {
        uint128 difference = (uint128)a->limbs[i] - (i < b->length ? b->limbs[i] : 0) - borrow;
        a->limbs[i] = difference, borrow = difference >> 127;
    }
    while (a->length && !a->limbs[a->length - 1]) a->length--;
    return true;
}

static uint128 infinity(FloatFormat format) {
    return (uint128)infinite_exponent(format) << fraction_bits(format) |
           (uint128)format.explicit_lead << (format.precision - 1);
}

static uint128 out_of_range(uint128 bits) {
    errno = ERANGE;
    return bits;
}

/* The bits of significand * 2^power, where the significand is longer than the format's. */
static uint128 encode(uint128 significand, long power, FloatFormat format) {
    long excess = bit_length(significand) - format.precision;
    bool tiny = power + excess < lowest_power(format);
    if (tiny) excess = lowest_power(format) - power;
    if (excess >= 128) return out_of_range(0);
    if (tiny && significand << (128 - excess)) errno = ERANGE;
    significand = shift_rounding(significand, excess), power += excess;
    if (significand >> format.precision) significand >>= 1, power++;
    long exponent = significand >> (format.precision - 1) ? power - lowest_power(format) + 1 : 0;
    if (exponent >= infinite_exponent(format)) return out_of_range(infinity(format));
    return (uint128)exponent << fraction_bits(format) | (significand & (((uint128)1 << fraction_bits(format)) - 1));
}

/* The bits of numerator * 5^fives * 2^twos. */
static uint128 convert(Big *numerator, long fives, long twos, FloatFormat format) {
    Big denominator;
    denominator.length = 1, denominator.limbs[0] = 1;
    multiply_by_power(numerator, 5, fives);
    multiply_by_power(&denominator, 5, -fives);
    int magnitude = big_bits(numerator) - big_bits(&denominator), steps = format.precision + 3;
    multiply_by_power(&denominator, 2, magnitude);
    multiply_by_power(numerator, 2, -magnitude);
    uint128 quotient = 0;
    for (int i = 0; i < steps; i++) {
        quotient = quotient << 1 | subtract_if_fits(numerator, &denominator);
        multiply_add(numerator, 2, 0);
    }
    /* One more bit records whether anything remains. */
    return encode(quotient << 1 | (numerator->length != 0), twos + magnitude - steps, format);
}

static bool skip_word(const char **at, const char *word) {
    size_t i = 0;
    for (; word[i]; i++)
        if (((*at)[i] | 32) != word[i]) return false;
    *at += i;
    return true;
}

static long read_exponent(const char **at, char letter) {
    const char *c = *at;
    if ((*c++ | 32) != letter) return 0;
    bool negative = *c == '-';
    c += *c == '-' || *c == '+';
    long value = 0;
    for (; is_digit(*c); *at = ++c)
        if (value < LONG_MAX / 100) value = value * 10 + (*c - '0');
    return negative ? -value : value;
}

static bool starts_digits(const char *at, int base) { return digit_value(at[*at == '.']) < base; }

static uint128 read_number(const char **at, int base, FloatFormat format) {
    Big value;
    value.length = 0;
    long digits = 0, scale = 0;
    bool after_point = false, dropped = false;
    for (int digit; (digit = digit_value(**at)) < base || (**at == '.' && !after_point); ++*at) {
        if (digit >= base) {
            after_point = true;
        } else if (digits < MOST_DIGITS) {
            multiply_add(&value, base, digit);
            digits += value.length != 0;
            scale -= after_point;
        } else {
            dropped |= digit != 0;
            scale += !after_point;
        }
    }
    if (dropped) multiply_add(&value, base, 1), digits++, scale--;
    long exponent = read_exponent(at, base == 16 ? 'p' : 'e');
    if (!value.length) return 0;
    if (base == 16) return convert(&value, 0, exponent + 4 * scale, format);
    exponent += scale;
    if (digits + exponent > LARGEST_DECADE) return out_of_range(infinity(format));
    if (digits + exponent < SMALLEST_DECADE) return out_of_range(0);
    return convert(&value, exponent, exponent, format);
}

static void skip_nan_payload(const char **at) {
    const char *c = *at;
    if (*c++ != '(') return;
    while (digit_value(*c) < 36 || *c == '_') c++;
    if (*c == ')') *at = c + 1;
}

FloatBits __ccomp_parse_float(const char *text, char **end, FloatFormat format) {
    const char *at = text;
    while (is_space(*at)) at++;
    uint128 bits = (uint128)(*at == '-') << (fraction_bits(format) + format.exponent_bits);
    at += *at == '-' || *at == '+';
    if (skip_word(&at, "infinity") || skip_word(&at, "inf")) {
        bits |= infinity(format);
    } else if (skip_word(&at, "nan")) {
        bits |= infinity(format) | (uint128)1 << (format.precision - 2);
        skip_nan_payload(&at);
    } else if (at[0] == '0' && (at[1] | 32) == 'x' && starts_digits(at + 2, 16)) {
        at += 2;
        bits |= read_number(&at, 16, format);
    } else if (starts_digits(at, 10)) {
        bits |= read_number(&at, 10, format);
    } else {
        at = text, bits = 0;
    }
    if (end) *end = (char *)at;
    return (FloatBits){bits};
}

PUBLIC float strtof(const char *text, char **end) { return __ccomp_parse_float(text, end, FLOAT_FORMAT).as_float; }
PUBLIC double strtod(const char *text, char **end) { return __ccomp_parse_float(text, end, DOUBLE_FORMAT).as_double; }
PUBLIC double atof(const char *text) { return __ccomp_parse_float(text, NULL, DOUBLE_FORMAT).as_double; }

PUBLIC long double strtold(const char *text, char **end) {
    return __ccomp_parse_float(text, end, LONG_DOUBLE_FORMAT).as_long_double;
}
