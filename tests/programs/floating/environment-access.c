// Under FENV_ACCESS, arithmetic stays between the calls that change or test the environment.
//@ flags: -lm
#include <fenv.h>
#include "../show.h"

#pragma STDC FENV_ACCESS ON

static void both_ways(double x, double y) {
    fesetround(FE_UPWARD);
    double up = x / y;
    fesetround(FE_DOWNWARD);
    double down = x / y;
    fesetround(FE_TONEAREST);
    SHOW(up > down);
}

static int is_inexact(double x, double y) {
    feclearexcept(FE_ALL_EXCEPT);
    double quotient = x / y;
    int inexact = fetestexcept(FE_INEXACT) != 0;
    return quotient != 0 && inexact;
}

int main(void) {
    both_ways(1, 3);
    SHOW(is_inexact(1, 3));
    SHOW(is_inexact(1, 4));
}
