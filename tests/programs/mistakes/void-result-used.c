//@ flags: -Wall
#include <stdio.h>

void greet(void) {
    puts("hello");
}

int main(void) {
    int n = greet(); //@ error: returns 'void'
    return n;
}
