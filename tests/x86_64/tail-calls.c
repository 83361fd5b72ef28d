// A musttail call takes no stack at any level, whatever it passes and returns.
#include <stdio.h>

#if __has_attribute(musttail)
#define MUSTTAIL __attribute__((musttail))
enum { DEPTH = 3000000 };
#else
#define MUSTTAIL
enum { DEPTH = 3000 };
#endif

typedef struct {
    long words[12];
} Large;
typedef struct {
    long whole;
    double real;
} Mixed;

static long odd(long, long, long, long, long, long, long, long);
static long even(long n, long a, long b, long c, long d, long e, long f, long g) {
    if (!n) return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g;
    MUSTTAIL return odd(n - 1, b, c, d, e, a, g, f);
}
static long (*volatile again)(long, long, long, long, long, long, long, long) = even;
static long odd(long n, long a, long b, long c, long d, long e, long f, long g) {
    MUSTTAIL return again(n - 1, a, b, c, d, e, g, f);
}

static Large rotated(long n, Large in) {
    if (!n) return in;
    Large out;
    for (int i = 0; i < 12; i++) out.words[i] = in.words[(i + 1) % 12];
    MUSTTAIL return rotated(n - 1, out);
}

static long double halved(long n, long double x) {
    if (!n) return x / 2;
    MUSTTAIL return halved(n - 1, -x);
}

static Mixed mixed(long n, Mixed m) {
    if (!n) return m;
    MUSTTAIL return mixed(n - 1, (Mixed){-m.whole, -m.real});
}

static long left = DEPTH;
static void spin(void) {
    if (--left) MUSTTAIL return spin();
}

int main(void) {
    Large large = rotated(DEPTH + 1, (Large){{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}});
    Mixed m = mixed(DEPTH + 1, (Mixed){4, 0.5});
    spin();
    printf("%ld %ld %ld\n", even(DEPTH + 2, 1, 2, 3, 4, 5, 6, 7), large.words[0], large.words[11]);
    printf("%Lg %ld %g %ld\n", halved(DEPTH + 1, 5), m.whole, m.real, left);
}
