//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    if (n = 5) //@ warning: assigns
        printf("%d\n", n);
}
