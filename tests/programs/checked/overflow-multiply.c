//@ flags: --checked -w
//@ status: 70
//@ stderr: overflow-multiply.c:11:
//@ stderr: signed overflow: 21 * 2432902008176640000 does not fit 'long'
//@ stderr: in factorial at
//@ stderr: in main at
#include <stdio.h>
#include <stdlib.h>

static long factorial(int n) {
    return n ? n * factorial(n - 1) : 1; /* here */
}

int main(int argc, char **argv) {
    printf("%ld\n", factorial(20 + argc));
}
