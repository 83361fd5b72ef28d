/* <tgmath.h> picks the function from the types of the arguments. */
//@ flags: -lm
#include <tgmath.h>
#include "../show.h"

int main(void)
{
    volatile float two = 2;
    SHOW_TYPE(sqrt(two));
    SHOW_TYPE(sqrt(2));
    SHOW_TYPE(pow(two, 2));
    SHOW_TYPE(fma(two, two, 1.0L));
    SHOW_TYPE(fabs(two * I));
    SHOW_TYPE(lround(two));
    SHOW_REAL(sqrt(two));
    SHOW_LONG_REAL(sqrt(two + 0.0L));
    SHOW_REAL(cimag(sqrt(-2 * two + 0 * I)));
    return 0;
}
