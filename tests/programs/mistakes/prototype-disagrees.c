//@ flags: -Wall
#include <stdio.h>

int half(int n);

double half(int n) { //@ error: conflicting types for 'half'
    return n / 2.0;
}

int main(void) {
    return half(1);
}
