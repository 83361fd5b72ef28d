/* Complex arithmetic in the three precisions, with real operands, and through the library. */
//@ flags: -lm
#include <complex.h>
#include <math.h>
#include "../show.h"

#define SHOW_COMPLEX(z) printf("%s = %.6Lg%+.6Lgi\n", #z, creall(z), cimagl(z))

static double complex folded = (1 + 2 * I) * (3 - I) / 2;
static float complex square(float complex z) { return z * z; }
static long double complex halve(long double complex z) { return z / 2; }

int main(void)
{
    volatile double complex a = 3 + 4 * I, b = CMPLX(1, -2);
    double complex c = a;
    SHOW_COMPLEX(folded);
    SHOW_COMPLEX(a + b - 1);
    SHOW_COMPLEX(a * b);
    SHOW_COMPLEX(a / b);
    SHOW_COMPLEX(2 / -b);
    SHOW_COMPLEX(~a + 2.0i);
    SHOW_COMPLEX(square(a) * halve(b));
    c *= I, c += 1, __imag__ c *= 2;
    SHOW_COMPLEX(c);
    SHOW((a == b) * 100 + (a != 3) * 10 + (_Bool)(a - 3));
    SHOW_REAL((double)a + __real__ b + cabs(a));
    SHOW_COMPLEX(csqrt(a) + conjf(b) + cexpl(b));
    SHOW(isinf(cabs(CMPLX(INFINITY, NAN) * b)));
    SHOW(sizeof(float complex) + sizeof(long double complex));
    return 0;
}
