// Conversions at the edges of each integer type, for each floating format.
#include <stdio.h>

#define CHECK(type)                                                                                            \
    do {                                                                                                       \
        volatile unsigned long top = 0xffffff0000000000;                                                       \
        volatile __int128 wide = -((__int128)5 << 100);                                                        \
        volatile type a = top, b = wide, small = -2.75, big = 4000000000.0, nan = __builtin_nan("");           \
        printf("%lx %ld %d %u %d", (unsigned long)a, (long)((__int128)b >> 100), (int)small, (unsigned)big,    \
               (signed char)small);                                                                            \
        printf(" %d%d%d%d%d%d", nan < a, nan <= a, nan > a, nan >= a, nan == nan, nan != nan);                 \
        printf(" %d%d%d%d%d", small < a, small >= a, a > small, !small, (_Bool)nan);                           \
        printf(" %g %Lg %g\n", (double)-small, (long double)(small / 2 - 1), (double)(_Float128)(small * 3));  \
    } while (0)

static long double ignored(void) { return 1; }

int main(void) {
    // A result that is dropped must still leave the floating-point stack.
    for (int i = 0; i < 20; i++) ignored();
    CHECK(float);
    CHECK(double);
    CHECK(long double);
    CHECK(_Float128);
}
