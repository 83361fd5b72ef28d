//@ flags: -Wall
#include <stdio.h>

int add(int a, b) { //@ error: 'b' has no type
    return a + b;
}

int main(void) {
    return add(0, 0);
}
