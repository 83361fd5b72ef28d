//@ flags: -Wall
#include <stdio.h>

int main(void) {
    const int limit = 3;
    limit = 4; //@ error: cannot modify 'limit'
    return limit;
}
