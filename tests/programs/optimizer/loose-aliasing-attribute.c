/* The source can turn aliasing by type off with this attribute. */
//@ stdout: 0
#include <stdio.h>

__attribute__((optimize("-fno-strict-aliasing"))) static int overwrite(int *integer, float *real)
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
