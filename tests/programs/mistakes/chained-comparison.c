//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 30;
    if (1 < n < 10) //@ warning: do not chain
        puts("small");
}
