// Folded products and quotients in which some of the partial products are zero.
#include <stdio.h>

#define EACH(x, op) x op (2.5 + 0i), x op (0.0 + 3i), x op (-1.5 - 0.25i)
static const double _Complex values[] = {
    EACH((7.0 + 0i), *), EACH((0.0 - 2i), *), EACH((1.0 + 1i), *),
    EACH((7.0 + 0i), /), EACH((0.0 - 2i), /), EACH((1.0 + 1i), /),
};

int main(void) {
    for (unsigned i = 0; i < sizeof values / sizeof *values; i++)
        printf("%.17g %.17g\n", __real__ values[i], __imag__ values[i]);
}
