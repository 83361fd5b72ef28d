/* Cleanups run in reverse order on every way out of a scope, after the result is computed. */
#include <stdio.h>

#define TRACKED __attribute__((cleanup(release))) int

static void release(int *value)
{
    printf("%d ", *value);
    *value = -1;
}

static int leave(int early)
{
    TRACKED outer = 1;
    if (early) {
        TRACKED inner = 2;
        return outer + inner;
    }
    TRACKED late = 3;
    return late;
}

int main(void)
{
    printf("=> %d\n", leave(1));
    printf("=> %d\n", leave(0));
    for (TRACKED i = 10; i < 20; i++) {
        TRACKED body = i * 10;
        if (i == 10)
            continue;
        if (i == 12)
            break;
    }
    int rounds = 0;
again:;
    {
        TRACKED jumped = 50 + rounds;
        if (++rounds < 2)
            goto again;
    }
    printf("=> %d\n", ({ TRACKED value = 7; value + 1; }));
    return 0;
}
