//@ flags: -Wall
#include <stdio.h>

int main(void) {
    puts("hello");
    return 0;
}
} //@ error: has no '{'
