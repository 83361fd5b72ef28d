//@ flags: -Wall
#include <stdio.h>

int add(int a, int b) {
    return a + b;
}

int main(void) {
    return add(1); //@ error: too few arguments
}
