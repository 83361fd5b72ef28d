// Folded results that depend on the sign of a zero, or lie exactly between two numbers.
#include <math.h>
#include <stdio.h>

static const double values[] = {
    fmax(0.0, -0.0), fmax(-0.0, 0.0), fmin(0.0, -0.0), fmin(-0.0, 0.0),
    pow(10, 23),     pow(5, 23),      pow(3, 34),      pow(94906267, 2),
    powf(4097, 2),   powf(11, 7),     pow(2, -1074),   pow(25, 11.5),
};

int main(void) {
    for (unsigned i = 0; i < sizeof values / sizeof *values; i++)
        printf("%a\n", values[i]);
}
