/* Overflow checks use the exact result, whatever the three types are. */
#include <limits.h>
#include <stdio.h>

#define TRY(operation, type, left, right) do { \
    volatile __typeof__(left) a = left; \
    volatile __typeof__(right) b = right; \
    type result; \
    int overflowed = __builtin_##operation##_overflow(a, b, &result); \
    printf("%s %s, %s into %s: %d %lld\n", #operation, #left, #right, #type, overflowed, (long long)result); \
} while (0)

int main(void)
{
    TRY(add, int, INT_MAX, 1);
    TRY(add, unsigned, INT_MAX, 1);
    TRY(add, unsigned long, ULONG_MAX, -1);
    TRY(add, signed char, 100, 28);
    TRY(sub, unsigned, 0, 1);
    TRY(sub, long, 0ul, 1ul << 63);
    TRY(sub, long, 0, LONG_MIN);
    TRY(mul, long, LONG_MIN, -1);
    TRY(mul, unsigned long, LONG_MIN, -1);
    TRY(mul, long, ULONG_MAX, ULONG_MAX);
    TRY(mul, __int128, ULONG_MAX, ULONG_MAX);
    TRY(mul, short, -256, 128);
    TRY(sadd, int, -5, 3);
    TRY(usubl, unsigned long, 3, 5);
    TRY(smulll, long long, 1ll << 32, 1ll << 31);
    printf("%d %d\n", __builtin_add_overflow_p(200, 100, (char)0), __builtin_mul_overflow_p(200, 100, 0));
    return 0;
}
