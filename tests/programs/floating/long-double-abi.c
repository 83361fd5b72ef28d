/* 80-bit long double in static data, inside aggregates, among variable
   arguments, and as a result that is thrown away many times. */
//@ flags: -lm
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

struct only { struct { long double v; } inner[1]; };
struct tagged { char tag; long double v; };

static long double table[] = { 1.0L / 3, 0x1p63L + 1, 18446744073709551615ULL, -2 };
static int calls;

static __attribute__((noinline)) struct only halve(int pad, struct only o) { o.inner[0].v /= pad; return o; }
static __attribute__((noinline)) struct tagged retag(struct tagged t, char c) { t.tag = c; t.v += 1; return t; }
static __attribute__((noinline)) long double noisy(void) { return ++calls * 0.5L; }

static long double weigh(int pairs, ...)
{
    long double sum = 0;
    va_list ap;
    va_start(ap, pairs);
    while (pairs--) {
        int k = va_arg(ap, int);
        sum += k * va_arg(ap, long double);
    }
    va_end(ap);
    return sum;
}

int main(void)
{
    struct only o = { { { table[1] } } };
    struct tagged t = { 'a', table[1] };

    printf("%d %zu %zu %zu\n", LDBL_MANT_DIG, sizeof(struct only), offsetof(struct tagged, v), _Alignof(max_align_t));
    printf("%.20Lf %.0Lf %llu %d\n", table[0], table[1], (unsigned long long)table[2], (int)table[3]);
    printf("%.1Lf\n", halve(2, o).inner[0].v);
    t = retag(t, 'b');
    printf("%c %.0Lf\n", t.tag, t.v);
    for (int i = 0; i < 20; i++) { noisy(); (void)halve(1, o); }
    printf("%.1Lf\n", noisy());
    printf("%.4Lf\n", weigh(7, 1, 0.5L, 2, 0.25L, 3, 0.125L, 4, 1.0L, 5, 2.0L, 6, 0.0625L, 7, 100.0L));
    printf("%d %d %d %d %d %d %.1Lf %.1f\n", 1, 2, 3, 4, 5, 6, table[3], 7.5);
    volatile long double fine = strtold("1.0000000000000000003", 0);
    printf("%d %d %.18Lf\n", fine > 1, (double)fine > 1, sqrtl(fine + 1));
    return 0;
}
