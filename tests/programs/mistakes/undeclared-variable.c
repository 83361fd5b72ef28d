//@ flags: -Wall
#include <stdio.h>

int main(void) {
    total = 5; //@ error: 'total' is not declared
    printf("%d\n", total);
}
