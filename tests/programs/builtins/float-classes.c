/* Classification and quiet comparison in each floating type. */
#include <stdio.h>

#define CLASSIFY(type, least) do { \
    static volatile type values[] = {-0.0, 1.5, least / 2, -__builtin_inf(), __builtin_huge_valf(), __builtin_nan("")}; \
    for (int i = 0; i < 6; i++) { \
        type x = values[i]; \
        printf("%s: %c %d%d%d%d %d %d%d%d%d\n", #type, __builtin_fpclassify('n', 'i', 'o', 's', 'z', x), \
               !!__builtin_isnan(x), !!__builtin_isfinite(x), !!__builtin_isnormal(x), !!__builtin_signbit(x), \
               __builtin_isinf_sign(x), __builtin_isgreater(x, 1), __builtin_islessequal(x, 0), \
               __builtin_islessgreater(x, 0), __builtin_isunordered(x, 0)); \
    } \
} while (0)

int main(void)
{
    CLASSIFY(float, __FLT_MIN__);
    CLASSIFY(double, __DBL_MIN__);
    CLASSIFY(long double, __LDBL_MIN__);
    return 0;
}
