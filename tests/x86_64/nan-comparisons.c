// An ordered comparison with a quiet NaN raises the invalid exception. Equality and the classifying macros do not.
//@ flags: -lm
#include <fenv.h>
#include <math.h>
#include <stdio.h>

#define TRY(test) (feclearexcept(FE_ALL_EXCEPT), sink = (test), putchar(fetestexcept(FE_INVALID) ? 'I' : '-'))
#define ALL(T)                                                                                 \
    do {                                                                                       \
        static volatile T x = NAN, y = 1;                                                      \
        TRY(x < y), TRY(x <= y), TRY(x > y), TRY(x >= y), TRY(!(x < y)), TRY(x < y ? 3 : 5);   \
        TRY(x == y), TRY(x != y), TRY(isless(x, y)), TRY(isgreaterequal(x, y));                \
        TRY(islessgreater(x, y)), TRY(isunordered(x, y)), TRY(isfinite(x)), TRY(isnormal(x));  \
        TRY(isinf(x)), TRY(fpclassify(x)), TRY(isnan(sqrt(x)));                                \
        putchar('\n');                                                                         \
    } while (0)

static volatile int sink;

int main(void) {
    ALL(float);
    ALL(double);
    ALL(long double);
}
