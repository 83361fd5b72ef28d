/* Implicit int, old-style definitions, and names that later standards reserve. */
/*@ flags: -std=c89 -w */
#include <stdio.h>

static counter = 3;
double scale();

add(a, b)
char b;
{
    return a + b;
}

main()
{
    int inline = 1, restrict = 2, typeof = 4, asm = 8;
    printf("%d %d\n", add(counter, 0x101), inline + restrict + typeof + asm);
    printf("%g %d\n", scale(1.5f, (short)3, "x"), abs(-5));
    return 0;
}

double scale(x, factor, unused)
short factor;
char *unused;
float x;
{
    return x * factor;
}
