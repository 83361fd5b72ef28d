/* %f, %e, %g and %a. Every binary value has a finite decimal expansion, since m / 2^k = m * 5^k / 10^k.
   All of it is computed, so rounding it is exact. */
#include "format.h"

typedef struct {
    /* The value is 0.DIGITS * 10^point, with no trailing zeros. Zero has no digits, and a point of 1. */
    long count, point;
    char digits[MOST_DIGITS];
} Decimal;

enum { LIMB = 1000000000, LIMB_DIGITS = 9 };

typedef struct {
    int length;
    uint32_t limbs[MOST_DIGITS / LIMB_DIGITS];
} DecimalInteger;

static void multiply_add(DecimalInteger *n, uint64_t factor, uint64_t carry) {
    for (int i = 0; i < n->length; i++) {
        carry += n->limbs[i] * factor;
        n->limbs[i] = carry % LIMB, carry /= LIMB;
    }
    for (; carry; carry /= LIMB) n->limbs[n->length++] = carry % LIMB;
}

static void trim(Decimal *d) {
    while (d->count && d->digits[d->count - 1] == '0') d->count--;
    if (!d->count) d->point = 1;
}

static void expand(Decimal *d, uint128 significand, int power) {
    if (!significand) power = 0;
    for (; power < 0 && !(significand & 1); power++) significand >>= 1;
    DecimalInteger n;
    n.length = 0;
    for (int shift = 96; shift >= 0; shift -= 32) multiply_add(&n, (uint64_t)1 << 32, (uint32_t)(significand >> shift));
    for (int left = power < 0 ? -power : power; left;) {
        uint64_t factor = 1;
        for (; left && factor < 1u << 31; left--) factor *= power < 0 ? 5 : 2;
        multiply_add(&n, factor, 0);
    }
    d->count = 0;
    while (n.length--) {
        uint32_t limb = n.limbs[n.length];
        int width = LIMB_DIGITS;
        if (!d->count)
            for (uint32_t least = LIMB / 10; limb < least; least /= 10) width--;
        for (int i = width; i--; limb /= 10) d->digits[d->count + i] = '0' + limb % 10;
        d->count += width;
    }
    d->point = d->count + (power < 0 ? power : 0);
    trim(d);
}

/* Keeps the first `kept` digits, rounding to nearest and ties to even. */
static void round_to(Decimal *d, long kept) {
    if (kept >= d->count) return;
    bool up = kept >= 0 && d->digits[kept] >= '5';
    if (up && d->digits[kept] == '5' && kept + 1 == d->count) up = kept && d->digits[kept - 1] & 1;
    d->count = kept < 0 ? 0 : kept;
    if (up) {
        while (d->count && d->digits[d->count - 1] == '9') d->count--;
        if (d->count) d->digits[d->count - 1]++;
        else d->digits[d->count++] = '1', d->point++;
    }
    trim(d);
}

/* Writes `count` digits from index `first` on, with zeros for those outside the expansion. */
static void put_digits(Sink *sink, const Decimal *d, long first, long count) {
    long zeros = first < 0 ? (long)smaller(-first, count) : 0;
    __ccomp_repeat(sink, '0', zeros);
    first += zeros, count -= zeros;
    long stored = count && first < d->count ? (long)smaller(d->count - first, count) : 0;
    if (stored) __ccomp_put(sink, d->digits + first, stored);
    __ccomp_repeat(sink, '0', count - stored);
}

/* Gives the length. */
static int spell_exponent(char text[8], char letter, int exponent, int width) {
    text[0] = letter, text[1] = exponent < 0 ? '-' : '+';
    if (exponent < 0) exponent = -exponent;
    for (int limit = width == 1 ? 10 : 100; exponent >= limit; limit *= 10) width++;
    for (int i = width; i--; exponent /= 10) text[2 + i] = '0' + exponent % 10;
    return 2 + width;
}

static void put_decimal(Sink *sink, const Conversion *c, const char *sign, uint128 significand, int power) {
    Decimal d;
    expand(&d, significand, power);
    char style = c->letter | 32;
    long precision = c->precision < 0 ? 6 : c->precision;
    if (style == 'g') {
        long significant = precision ? precision : 1;
        round_to(&d, significant);
        style = d.point > -4 && d.point <= significant ? 'f' : 'e';
        precision = (c->alternate ? significant : d.count) - (style == 'f' ? d.point : 1);
        if (precision < 0) precision = 0;
    } else {
        round_to(&d, precision + (style == 'f' ? d.point : 1));
    }

    char exponent[8];
    int exponent_size = style == 'e' ? spell_exponent(exponent, 'E' | (c->letter & 32), d.point - 1, 2) : 0;
    long point = style == 'e' ? 1 : d.point, whole = point > 0 ? point : 1;
    bool dot = precision || c->alternate;
    long padding = __ccomp_open_field(sink, c, sign, whole + dot + precision + exponent_size);
    put_digits(sink, &d, point - whole, whole);
    __ccomp_put(sink, ".", dot);
    put_digits(sink, &d, point, precision);
    __ccomp_put(sink, exponent, exponent_size);
    __ccomp_repeat(sink, ' ', padding);
}

/* The first digit takes the bits that the others leave over, as in glibc: one, or four on x87. */
static void put_hexadecimal(Sink *sink, const Conversion *c, char sign, uint128 significand, int power, int bits) {
    int digits = (bits - 1) / 4, exponent = significand ? power + 4 * digits : 0;
    if (c->precision < 0) {
        for (; digits && !(significand & 15); digits--) significand >>= 4;
    } else if (c->precision < digits) {
        significand = shift_rounding(significand, 4 * (digits - c->precision));
        digits = c->precision;
        if (significand >> 4 * digits > 15) significand >>= 4, exponent += 4;
    }
    char lower = c->letter & 32, prefix[] = {sign, '0', 'X' | lower, 0}, text[32], suffix[8];
    int size = 0, suffix_size = spell_exponent(suffix, 'P' | lower, exponent, 1);
    long zeros = c->precision > digits ? c->precision - digits : 0;
    for (int i = digits; i >= 0; i--) {
        text[size++] = hex_digits(c->letter)[significand >> 4 * i & 15];
        if (i == digits && (digits || c->alternate)) text[size++] = '.';
    }
    long padding = __ccomp_open_field(sink, c, prefix + !sign, size + zeros + suffix_size);
    __ccomp_put(sink, text, size);
    __ccomp_repeat(sink, '0', zeros);
    __ccomp_put(sink, suffix, suffix_size);
    __ccomp_repeat(sink, ' ', padding);
}

void __ccomp_format_float(Sink *sink, Conversion c, FloatBits value, FloatFormat format) {
    uint128 lead = (uint128)1 << (format.precision - 1), fraction = value.bits & (lead - 1);
    int exponent = value.bits >> fraction_bits(format) & infinite_exponent(format);
    char sign[] = {value.bits >> (fraction_bits(format) + format.exponent_bits) & 1 ? '-' : c.sign, 0};
    if (exponent == infinite_exponent(format)) {
        c.zero_pad = false;
        long padding = __ccomp_open_field(sink, &c, sign, 3);
        __ccomp_put(sink, c.letter & 32 ? (fraction ? "nan" : "inf") : (fraction ? "NAN" : "INF"), 3);
        __ccomp_repeat(sink, ' ', padding);
        return;
    }
    uint128 significand = exponent ? lead | fraction : fraction;
    int power = lowest_power(format) + (exponent ? exponent - 1 : 0);
    if ((c.letter | 32) == 'a') put_hexadecimal(sink, &c, *sign, significand, power, format.precision);
    else put_decimal(sink, &c, sign, significand, power);
}
