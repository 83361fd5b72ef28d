/* A seeded generator (splitmix64). Calls must not share an expression, whose order is unspecified. */
#include <stdint.h>
#include <string.h>

static uint64_t random_state = 20240229;

static inline uint64_t random_bits(void) {
    uint64_t z = random_state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static inline int below(int limit) { return (int)(random_bits() % limit); }

#define ONE_OF(array) ((array)[below(sizeof(array) / sizeof *(array))])

/* Any number of significant bits is as likely as any other. */
static inline uint64_t random_integer(void) {
    uint64_t value = random_bits();
    value >>= below(64);
    return below(2) ? value : -value;
}

static inline double random_double(void) {
    static const double edges[] = {
        0.0, -0.0, 0.5, 1.5, 2.5, 9.5, 99.5, 0.125, 999999.5, 9.9999995, 1e-4, 0.00009999995, 1e22, 1e23,
        4.9406564584124654e-324, 2.2250738585072014e-308, 1.7976931348623157e308,
    };
    uint64_t bits = random_bits();
    double value;
    switch (below(6)) {
    case 0: return ONE_OF(edges);
    case 1: return (double)(int16_t)bits / (1 << below(12)); /* Exact ties. */
    case 2: return (double)(int32_t)bits / 1000;
    case 3: bits &= 0x800fffffffffffff; bits |= below(8) ? (uint64_t)(1000 + below(80)) << 52 : 0; break;
    case 4: if (!below(10)) bits = (bits & 0x8008000000000000) | 0x7ff0000000000000; break;
    }
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline long double random_long_double(void) {
    static const long double scales[] = {1, 1, 1, 0x1p-64L, 0x1p-70L, 0x1p16300L, 0x1p-16400L, 0x1p-16440L, 0x1p-3000L};
    if (below(3) == 0) return random_double();
    long double value = below(8) ? random_integer() : UINT64_MAX;
    return value * ONE_OF(scales);
}
