//@ flags: -Wall
#include <stdio.h>

int main(void) {
    printf("%f\n", sqrt(2.0)); //@ error: undeclared function 'sqrt'
}
