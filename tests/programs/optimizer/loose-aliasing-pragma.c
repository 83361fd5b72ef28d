/* The source can turn aliasing by type off with this pragma. */
//@ stdout: 0
#pragma GCC optimize("O2", "no-strict-aliasing")
#include <stdio.h>

static int overwrite(int *integer, float *real)
{
    *integer = 1;
    *real = 0;
    return *integer;
}

int main(void)
{
    int number, *volatile first = &number, *volatile second = &number;
    printf("%d\n", overwrite(first, (float *)second));
}
