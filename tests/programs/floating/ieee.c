/* NaN, infinities, signed zeros and rounding in float and double. */
//@ flags: -lm
#include <float.h>
#include <math.h>
#include "../show.h"

int main(void)
{
    volatile double nan = NAN, zero = 0, one = 1;
    float single = 16777216;
    SHOW((nan < one) + (nan > one) + (nan <= one) + (nan >= one) + (nan == nan) + !nan);
    SHOW((nan != nan) + !(nan < one) + (nan ? 1 : 0));
    SHOW_REAL(-zero);
    SHOW_REAL(-zero + 0);
    SHOW_REAL(-one * 0);
    SHOW_REAL(one / -zero);
    SHOW(-zero == zero && !-zero);
    SHOW_REAL(++single);
    SHOW_REAL((float)(one / 3));
    SHOW_REAL(one / 10 * 3);
    SHOW_REAL(DBL_MIN * one / 4);
    SHOW_REAL(FLT_MAX * (float)one * 2);
    SHOW_REAL(sqrt(one * 2) + fabs(-one) + floor(-one / 2) + copysign(2, -zero) + fmod(7, one * 4));
    SHOW(isnan(sqrt(-one)) != 0);
    SHOW(FLT_EVAL_METHOD + DBL_MANT_DIG + FLT_DIG);
    return 0;
}
