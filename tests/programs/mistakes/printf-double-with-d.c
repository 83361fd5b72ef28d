//@ flags: -Wall
#include <stdio.h>

int main(void) {
    double mean = 2.5;
    printf("%d\n", mean); //@ warning: '%d' needs 'int', but this argument has type 'double'
}
