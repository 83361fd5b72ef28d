//@ flags: -Wall
#include <stdio.h>

int main(void) {
    bool done = 0; //@ error: unknown type name 'bool'
    return done;
}
