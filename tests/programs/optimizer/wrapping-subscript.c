//@ flags: -fwrapv
// A subscript that wraps must not be widened term by term.
#include <limits.h>
#include <stdio.h>

__attribute__((noinline)) int sum(const int *numbers, int bias, int stride) {
    int total = 0;
    for (int i = INT_MIN; i < INT_MIN + 3; i++)
        total += numbers[bias + i] + numbers[i * stride];
    return total;
}

int main(void) {
    int numbers[] = {1, 20, 300, 4000, 50000};
    printf("%d\n", sum(numbers, INT_MIN, 2));
}
