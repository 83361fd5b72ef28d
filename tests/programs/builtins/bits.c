/* Bit counting and byte swaps agree when folded and at run time. */
#include <stdio.h>

#define BOTH(builtin, value) do { \
    static const unsigned long folded = __builtin_##builtin(value); \
    volatile __typeof__(value) opaque = value; \
    printf("%s(%s) = %#lx %#lx\n", #builtin, #value, folded, (unsigned long)__builtin_##builtin(opaque)); \
} while (0)

int main(void)
{
    BOTH(clz, 0x1234);
    BOTH(clzl, 0x1234);
    BOTH(clzll, -1);
    BOTH(ctz, 0x80000000);
    BOTH(ctzll, 1ull << 45);
    BOTH(popcount, -1L);
    BOTH(popcountll, 0xf0f0f0f0f0f0);
    BOTH(parity, 7);
    BOTH(parityl, 0x100000001);
    BOTH(ffs, 0);
    BOTH(ffsll, 1ll << 40);
    BOTH(clrsb, -5);
    BOTH(clrsbl, 0);
    BOTH(bswap16, 0x12f4);
    BOTH(bswap32, 0x123456f8);
    BOTH(bswap64, 0x0123456789abcdef);
    return 0;
}
