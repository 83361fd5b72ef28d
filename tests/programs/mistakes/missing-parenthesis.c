//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    if ((n > 1) && (n < 5) { //@ error: missing ')'
        puts("small");
    }
}
