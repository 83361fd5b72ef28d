//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    n == 5; //@ warning: compares
    printf("%d\n", n);
}
