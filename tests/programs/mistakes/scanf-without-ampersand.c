//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 0;
    if (0 < n)
        scanf("%d", n); //@ warning: '%d' needs 'int *'
}
