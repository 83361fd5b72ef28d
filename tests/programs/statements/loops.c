/* break and continue in each loop, and the scope of a for declaration. */
#include <stdio.h>

int main(void)
{
    int i = 100, n = 0;
    for (int i = 0, j = 9; i < j; i++, j--) {
        if (i == 1)
            continue;
        int i = j * 2;
        printf("%d ", i);
    }
    do {
        if (++n == 2)
            continue;
        printf("do%d ", n);
    } while (n < 2);
    while (1) {
        for (;;)
            if (++n > 4)
                break;
        if (n > 6)
            break;
    }
    for (double x = 1; x; x -= 0.25)
        n++;
    if (n)
        if (!n)
            printf("never ");
        else
            printf("nearest ");
    printf("%d %d\n", i, n);
}
