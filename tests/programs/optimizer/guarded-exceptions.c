// No pragma is needed: by default, a floating operation that a test skips raises nothing, and one that runs does.
//@ flags: -lm
#include <fenv.h>
#include <math.h>
#include "../show.h"

#define RAISED(...) (feclearexcept(FE_ALL_EXCEPT), (__VA_ARGS__), fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW) != 0)
#define APART __attribute__((noinline))

volatile double kept;

APART void hoisted(double *a, int n, double total) {
    for (int i = 0; i < n; i++)
        if (total != 0) a[i] *= 1.0 / total;
}
APART void selected(double x, double y) { kept = y != 0 ? x / y : 0; }
APART void converted(double x) { kept = x < 1e9 ? (int)x : 0; }
APART void narrowed(double x) { kept = x < 1e30 ? (float)x : 0; }
APART void never_entered(double *a, int n, double x) {
    for (int i = 0; i < n; i++) a[i] = x * x;
}
APART void lanes(float *restrict out, const float *restrict in, int n) {
    for (int i = 0; i < n; i++) out[i] = in[i] != 0 ? 1 / in[i] : 0;
}
APART void quiet(double x) { kept = isless(x, 1.0) + isgreaterequal(x, 1.0) + islessgreater(x, 1.0); }
APART void constant_overflow(void) { kept = 1e308 * 10; }
APART void constant_division(void) { kept = 1.0 / 0.0; }

int main(void) {
    double a[4] = {1, 2, 3, 4};
    float in[32] = {1}, out[32];
    SHOW(RAISED(hoisted(a, 4, OPAQUE(double, 0))));
    SHOW(RAISED(selected(1, OPAQUE(double, 0))));
    SHOW(RAISED(converted(OPAQUE(double, 1e20))));
    SHOW(RAISED(narrowed(OPAQUE(double, 1e300))));
    SHOW(RAISED(never_entered(a, OPAQUE(int, 0), OPAQUE(double, 1e300))));
    SHOW(RAISED(lanes(out, in, OPAQUE(int, 32))));
    SHOW(RAISED(quiet(OPAQUE(double, NAN))));
    SHOW(RAISED(constant_overflow()));
    SHOW(RAISED(constant_division()));
}
