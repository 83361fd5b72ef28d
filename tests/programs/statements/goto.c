/* Jumps into and out of blocks, a loop with two entries, and labels in a name space of their own. */
#include <stdio.h>

static int two_entries(int n)
{
    int steps = 0;
    if (n & 1)
        goto odd;
even:
    n /= 2, steps++;
    if (n % 2 == 0)
        goto even;
odd:
    if (n == 1)
        goto steps;
    n = 3 * n + 1, steps++;
    goto even;
    steps = -1;
steps:
    return steps;
}

int main(void)
{
    int i = 7;
    printf("%d %d\n", two_entries(27), two_entries(6));
    goto inside;
    for (i = 0; i < 20; i++) {
        printf("top ");
        if (0) {
        inside:
            printf("inside ");
        }
        while (i == 9)
            goto done;
    }
done:
    printf("%d\n", i);
    return 0;
}
