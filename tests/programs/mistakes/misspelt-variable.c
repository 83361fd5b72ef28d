//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int count = 3;
    printf("%d\n", cuont); //@ error: 'cuont' is not declared
    return count;
}
