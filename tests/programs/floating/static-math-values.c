// Mathematical functions and complex arithmetic in static initialisers are correctly rounded.
#include <stdio.h>

static const double reals[] = {
    __builtin_sin(1e22), __builtin_cos(1.5707963267948966), __builtin_tan(-0.0), __builtin_expm1(1e-30),
    __builtin_log1p(1e-300), __builtin_exp(-700), __builtin_pow(-2, 3), __builtin_pow(10, -5), __builtin_log2(8),
    __builtin_atan2(-0.0, -1), __builtin_hypot(1e300, 1e300), __builtin_cbrt(-27), __builtin_fmod(1e22, 7),
    __builtin_remainder(7, 2), __builtin_trunc(2.5), __builtin_round(-2.5), __builtin_fma(0.1, 10, -1),
    __builtin_sqrtf(2), __builtin_lround(2.5), __builtin_fdim(1, 2), __builtin_scalbn(1, -1074),
};
static const _Complex double complexes[] = {
    __builtin_complex(1e300, 1e300) / __builtin_complex(1e300, 2e300),
    __builtin_complex(-3.5, 0.9999999999) * __builtin_complex(-1e30, 1e300),
    __builtin_complex(1.0, 1.0) / __builtin_complex(__builtin_inf(), 1.0),
};

int main(void) {
    for (unsigned i = 0; i < sizeof reals / sizeof *reals; i++) printf("%a\n", reals[i]);
    for (unsigned i = 0; i < sizeof complexes / sizeof *complexes; i++)
        printf("%a %a\n", __real__ complexes[i], __imag__ complexes[i]);
}
