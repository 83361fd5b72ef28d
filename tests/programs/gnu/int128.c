/* 128-bit arithmetic, shifts, comparisons and conversions. */
#include "../show.h"

#define SHOW_WIDE(value) printf("%s = %016lx%016lx\n", #value, (long)((__uint128_t)(value) >> 64), (long)(value))

static __int128 folded = -((__int128)1 << 100) / 3;

int main(void)
{
    volatile unsigned __int128 big = (__uint128_t)0xfedcba9876543210 << 64 | 0x8000000000000001;
    volatile __int128_t negative = -1000000007;
    volatile int count = 70;
    SHOW_WIDE(folded);
    SHOW_WIDE(big + big - 3);
    SHOW_WIDE(big * negative);
    SHOW_WIDE(big / 1000000007);
    SHOW_WIDE(big % (big >> 3));
    SHOW_WIDE(folded / negative);
    SHOW_WIDE(folded % negative);
    SHOW_WIDE(big << count);
    SHOW_WIDE(folded >> count);
    SHOW_WIDE(~big ^ -negative);
    SHOW((negative < 0) * 100 + (big > negative) * 10 + !(big << 64));
    SHOW_REAL(big);
    SHOW_LONG_REAL(folded);
    SHOW_WIDE((__int128)OPAQUE(double, -1e30));
    switch (negative << 0) {
    case (unsigned long)-1000000007: return 1;
    case -1000000007: return 0;
    }
    return 2;
}
