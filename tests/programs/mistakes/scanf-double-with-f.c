//@ flags: -Wall
#include <stdio.h>

int main(void) {
    double x;
    scanf("%f", &x); //@ warning: '%f' needs 'float *', but this argument has type 'double *'
}
