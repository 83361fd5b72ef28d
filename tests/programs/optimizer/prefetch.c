/* A prefetch evaluates its address, and never faults on it. */
//@ stdout: 6 3
#include <stdio.h>

int main(void)
{
    int numbers[] = {1, 2, 3}, total = 0, index = 0;
    char *volatile nowhere = 0;
    while (index < 3) {
        total += numbers[index];
        __builtin_prefetch(&numbers[index++]);
        __builtin_prefetch(nowhere + 8 * index, 1, 0);
    }
    printf("%d %d\n", total, index);
}
