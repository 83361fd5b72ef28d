/* Each operator at each width and signedness, on operands known only at run time. */
#include <stdio.h>

#define EXERCISE(type, left, right) do { \
    volatile type a = (type)(left), b = (type)(right); \
    type c = a; \
    printf("%s: %lld %lld %lld", #type, (long long)(a + b), (long long)(a - b), (long long)(a * b)); \
    printf(" %lld %lld %lld", (long long)(a / b), (long long)(a % b), (long long)(a / 8 + a % 8 + a / 7)); \
    printf(" %lld %lld %lld", (long long)(a >> b), (long long)(b << b), (long long)((a & b) + (~a | b) + (-a ^ b))); \
    printf(" %d%d%d%d%d%d%d", a < b, a <= b, a > b, a >= b, a == b, a != b, !a); \
    c /= b, c *= 37, c >>= 1, c -= 200, c %= 1000, c ^= 5; \
    printf(" %lld\n", (long long)c); \
} while (0)

int main(void)
{
    EXERCISE(signed char, -101, 7);
    EXERCISE(unsigned char, -101, 7);
    EXERCISE(short, -30001, 11);
    EXERCISE(unsigned short, -30001, 11);
    EXERCISE(int, -20000003, 13);
    EXERCISE(unsigned, -20000003, 13);
    EXERCISE(long, -5000000000007, 35);
    EXERCISE(unsigned long long, -5000000000007, 35);
    return 0;
}
