// An indirect variadic call carries its target in the first free register or stack word.
#include <stdarg.h>
#include <stdio.h>

static double named_on_stack(long a, long b, long c, long d, long e, long f, long g, long double h, ...) {
    va_list list;
    va_start(list, h);
    double sum = a + b + c + d + e + f + g + h + va_arg(list, long);
    for (int i = 0; i < 10; i++) sum += va_arg(list, double);
    sum += va_arg(list, long double);
    va_end(list);
    return sum;
}

struct large { long a, b, c; };

static struct large with_result_pointer(struct large first, float scale, ...) {
    va_list list;
    va_start(list, scale);
    first.a += va_arg(list, int);
    first.b += va_arg(list, double) * scale;
    first.c += (long)va_arg(list, _Float128);
    va_end(list);
    return first;
}

int main(void) {
    int (*volatile print)(const char *, ...) = printf;
    print("%.1f\n", 0.5);
    print("%d %.1f\n", 1, 0.5);
    print("%d %d %.1f\n", 1, 2, 0.5);
    print("%d %d %d %.1f\n", 1, 2, 3, 0.5);
    print("%d %d %d %d %.1f\n", 1, 2, 3, 4, 0.5);
    print("%d %d %d %d %d %.1f\n", 1, 2, 3, 4, 5, 0.5);
    print("%d %d %d %d %d %d %d %.1f\n", 1, 2, 3, 4, 5, 6, 7, 0.5);
    print("%.1Lf %d\n", 1.5L, 2);
    printf("%.1f\n", named_on_stack(1, 2, 3, 4, 5, 6, 7, 8, 9L, 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., .5L));
    struct large r = with_result_pointer((struct large){1, 2, 3}, 2, 10, 20.0, (_Float128)30);
    printf("%ld %ld %ld\n", r.a, r.b, r.c);
}
