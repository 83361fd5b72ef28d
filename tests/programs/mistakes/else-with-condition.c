//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 2;
    if (n > 0) {
        puts("positive");
    } else (n <= 0) { //@ error: 'else' takes no condition
        puts("not");
    }
}
