/* Arithmetic on the 128-bit long double, under the names that libgcc gives it. It rounds to nearest. */
#include "floating.h"

typedef long double Quad;
#define QUAD LONG_DOUBLE_FORMAT

/* A finite one is significand * 2^power, with the leading bit at TOP. A NaN has its payload below that bit. */
typedef struct {
    enum { ZERO, FINITE, INFINITE, NOT_A_NUMBER } kind;
    bool negative;
    int power;
    uint128 significand;
} Number;

/* Leaves room for a carry above, and for rounding below. */
enum { TOP = 125 };

static const Number INVALID = {NOT_A_NUMBER};

static Number finite(bool negative, uint128 significand, int power) {
    if (!significand) return (Number){ZERO, negative};
    int shift = TOP + 1 - bit_length(significand);
    significand = shift >= 0 ? significand << shift : significand >> 1 | (significand & 1);
    return (Number){FINITE, negative, power - shift, significand};
}

static Number unpack(uint128 bits, FloatFormat format) {
    int width = fraction_bits(format), exponent = bits >> width & infinite_exponent(format);
    bool negative = bits >> (width + format.exponent_bits) & 1;
    uint128 lead = (uint128)1 << width, fraction = bits & (lead - 1);
    if (exponent == infinite_exponent(format)) return (Number){fraction ? NOT_A_NUMBER : INFINITE, negative, 0, fraction << (TOP - width)};
    return finite(negative, exponent ? lead | fraction : fraction, lowest_power(format) + (exponent ? exponent - 1 : 0));
}

static FloatBits pack(Number x, FloatFormat format) {
    int width = fraction_bits(format);
    uint128 infinity = (uint128)infinite_exponent(format) << width, bits = x.kind == ZERO ? 0 : infinity;
    if (x.kind == NOT_A_NUMBER) bits |= (uint128)1 << (width - 1) | x.significand >> (TOP - width);
    if (x.kind == FINITE) {
        int shift = TOP - width, exponent = x.power + shift - lowest_power(format);
        if (exponent < 0) shift -= exponent, exponent = 0;
        /* The leading bit, and any carry out of it, add to the exponent. */
        if (exponent < infinite_exponent(format)) bits = ((uint128)exponent << width) + shift_rounding(x.significand, shift);
        if (bits > infinity) bits = infinity;
    }
    return (FloatBits){bits | (uint128)x.negative << (width + format.exponent_bits)};
}

static Number from_quad(Quad x) { return unpack((FloatBits){.as_long_double = x}.bits, QUAD); }
static Quad to_quad(Number x) { return pack(x, QUAD).as_long_double; }

/* Orders magnitudes. */
static int compare(Number a, Number b) {
    if (a.kind != b.kind) return a.kind < b.kind ? -1 : 1;
    if (a.power != b.power) return a.power < b.power ? -1 : 1;
    return (a.significand > b.significand) - (a.significand < b.significand);
}

static Number add(Number a, Number b) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) return a.kind == NOT_A_NUMBER ? a : b;
    int order = compare(a, b);
    if (order < 0) return add(b, a);
    if (order == 0 && a.negative != b.negative) return a.kind == INFINITE ? INVALID : (Number){ZERO};
    if (a.kind != FINITE || b.kind != FINITE) return a;
    /* The lowest bit stands for all that are lost. */
    int gap = smaller(a.power - b.power, 127);
    uint128 kept = b.significand >> gap, small = kept | (kept << gap != b.significand);
    return finite(a.negative, a.negative == b.negative ? a.significand + small : a.significand - small, a.power);
}

static Number multiply(Number a, Number b) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) return a.kind == NOT_A_NUMBER ? a : b;
    bool negative = a.negative != b.negative, is_zero = a.kind == ZERO || b.kind == ZERO;
    if (a.kind == INFINITE || b.kind == INFINITE) return is_zero ? INVALID : (Number){INFINITE, negative};
    uint128 a_high = a.significand >> 64, a_low = (uint64_t)a.significand;
    uint128 b_high = b.significand >> 64, b_low = (uint64_t)b.significand;
    uint128 low = a_low * b_low, middle = a_high * b_low + a_low * b_high + (low >> 64);
    bool is_inexact = (uint64_t)low || (uint64_t)middle;
    return finite(negative, (a_high * b_high + (middle >> 64)) | is_inexact, a.power + b.power + 128);
}

static Number divide(Number a, Number b) {
    enum { QUOTIENT_BITS = 120 };
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) return a.kind == NOT_A_NUMBER ? a : b;
    bool negative = a.negative != b.negative;
    if (a.kind != b.kind) return (Number){a.kind < b.kind ? ZERO : INFINITE, negative};
    if (a.kind != FINITE) return INVALID;
    uint128 quotient = 0, rest = a.significand;
    for (int i = 0; i <= QUOTIENT_BITS; i++, rest <<= 1) {
        bool fits = rest >= b.significand;
        rest -= fits ? b.significand : 0;
        quotient = quotient << 1 | fits;
    }
    return finite(negative, quotient | (rest != 0), a.power - b.power - QUOTIENT_BITS);
}

/* Saturates at `most`, as the processor's own conversions do. */
static uint64_t magnitude(Number x, uint64_t most) {
    if (x.kind == ZERO || (x.kind == FINITE && x.power < -TOP)) return 0;
    uint128 whole = x.kind == FINITE && x.power < 0 ? x.significand >> -x.power : most;
    return whole < most ? whole : most;
}

PUBLIC Quad __addtf3(Quad a, Quad b) { return to_quad(add(from_quad(a), from_quad(b))); }
PUBLIC Quad __multf3(Quad a, Quad b) { return to_quad(multiply(from_quad(a), from_quad(b))); }
PUBLIC Quad __divtf3(Quad a, Quad b) { return to_quad(divide(from_quad(a), from_quad(b))); }

PUBLIC Quad __subtf3(Quad a, Quad b) {
    Number negated = from_quad(b);
    negated.negative ^= negated.kind != NOT_A_NUMBER;
    return to_quad(add(from_quad(a), negated));
}

/* Unordered counts as greater. */
static int order(Quad left, Quad right) {
    Number a = from_quad(left), b = from_quad(right);
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER) return 1;
    if (a.kind == ZERO && b.kind == ZERO) return 0;
    return (a.negative ? -1 : 1) * (a.negative != b.negative ? 1 : compare(a, b));
}
PUBLIC int __letf2(Quad a, Quad b) { return order(a, b); }
PUBLIC int __eqtf2(Quad a, Quad b) { return order(a, b); }

PUBLIC Quad __extendsftf2(float x) { return to_quad(unpack((FloatBits){.as_float = x}.bits, FLOAT_FORMAT)); }
PUBLIC Quad __extenddftf2(double x) { return to_quad(unpack((FloatBits){.as_double = x}.bits, DOUBLE_FORMAT)); }
PUBLIC float __trunctfsf2(Quad x) { return pack(from_quad(x), FLOAT_FORMAT).as_float; }
PUBLIC double __trunctfdf2(Quad x) { return pack(from_quad(x), DOUBLE_FORMAT).as_double; }
PUBLIC Quad __floatunditf(uint64_t n) { return to_quad(finite(false, n, 0)); }
PUBLIC Quad __floatditf(int64_t n) { return to_quad(finite(n < 0, n < 0 ? -(uint64_t)n : (uint64_t)n, 0)); }

PUBLIC uint64_t __fixunstfdi(Quad value) {
    Number x = from_quad(value);
    return x.negative ? 0 : magnitude(x, UINT64_MAX);
}

PUBLIC int64_t __fixtfdi(Quad value) {
    Number x = from_quad(value);
    return x.negative ? -magnitude(x, (uint64_t)INT64_MAX + 1) : magnitude(x, INT64_MAX);
}
