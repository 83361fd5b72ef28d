// In GNU C a prototype overrides the promotions of an old-style definition that follows it.
//@ stdout: 98.5 4.25 -3
#include <stdio.h>

double narrow(float, char, short);
double wide(double, int);
static int negated(_Bool, signed char);

double narrow(f, c, s) float f; char c; short s; { return f + c + s; }
double wide(f, c) float f; char c; { return f + c; }
static int negated(b, c) _Bool b; signed char c; { return b ? -c : c; }

int main(void) {
    printf("%g %g %d\n", narrow(0.5, 'a', 65537), wide(1.25, 259), negated(256, 3));
}
