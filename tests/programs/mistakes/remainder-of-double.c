//@ flags: -Wall
#include <stdio.h>

int main(void) {
    double x = 7.5;
    printf("%f\n", x % 2); //@ error: '%' does not apply to 'double'
}
