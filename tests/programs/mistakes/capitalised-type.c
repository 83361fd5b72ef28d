//@ flags: -Wall
#include <stdio.h>

int main(void) {
    Int n = 0; //@ error: unknown type name 'Int'
    return n;
}
