/* _Float128 has 113 bits of precision, and the other _FloatN types are distinct from float and double. */
#define _GNU_SOURCE
#include <stdlib.h>
#include "../show.h"

static const char *text(_Float128 value)
{
    static char buffer[64];
    strfromf128(buffer, sizeof buffer, "%.34g", value);
    return buffer;
}

static _Float128 third = 1.0f128 / 3;

int main(void)
{
#ifdef __SIZEOF_FLOAT128__
    volatile __float128 one = 1;
#else
    volatile _Float128 one = 1;
#endif
    SHOW_TEXT(text(third));
    SHOW_TEXT(text(-(one / 7 * 2 + 0x1p-100f128 - 1)));
    SHOW_TEXT(text(OPAQUE(unsigned long, -1) + one + OPAQUE(long double, 0.5L)));
    SHOW((one > third) * 10 + (one == third) + !one);
    SHOW((long)(one * -1e18f128));
    SHOW_REAL(third * one);
    SHOW_LONG_REAL(third * one);
    SHOW(sizeof(_Float32) + sizeof(_Float64) + sizeof(_Float32x) + sizeof(_Float64x));
    SHOW_REAL(1.5f32 + 0.1f64);
    SHOW_TYPE(1.5f32);
    return 0;
}
