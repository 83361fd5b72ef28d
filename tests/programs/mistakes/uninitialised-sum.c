//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int sum;
    for (int i = 1; i <= 3; i++)
        sum += i; //@ warning: 'sum' is read before
    printf("%d\n", sum);
}
