//@ flags: -Wall
#include <stdio.h>

void reset(int *n) {
    *n = 0;
}

int main(void) {
    int n = 1;
    reset(n); //@ error: passing 'int' as argument 1 of 'reset', which takes 'int *'
    return n;
}
