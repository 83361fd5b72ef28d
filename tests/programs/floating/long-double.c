/* long double keeps 64 bits of precision through arithmetic, comparison and conversion. */
//@ flags: -lm
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include "../show.h"

static long double table[] = {1.0L / 3, -0x1p16000L, 18446744073709551615u, LDBL_TRUE_MIN};

int main(void)
{
    volatile long double one = 1, nan = NAN;
    long double x = 0.1L;
    int whole = 10;
    for (int i = 0; i < 4; i++)
        SHOW_LONG_REAL(table[i]);
    SHOW_LONG_REAL(one + LDBL_EPSILON);
    SHOW_LONG_REAL(-(x * 3 - one / 7));
    SHOW_LONG_REAL((x++, x /= 2.f));
    SHOW(whole *= x);
    SHOW((one < x) * 100 + (one >= 1) * 10 + (nan == nan) + (nan < one) + !one);
    SHOW_HEX((unsigned long)(table[2] * one));
    SHOW((long)(-2.9L * one));
    SHOW_LONG_REAL(OPAQUE(unsigned long, -3));
    SHOW_REAL((float)table[0]);
    SHOW_LONG_REAL(sqrtl(2 * one) + strtold("1e-18", 0));
    SHOW(sizeof x * 100 + _Alignof(long double));
    return 0;
}
