//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    if n > 1 { //@ error: needs parentheses
        puts("many");
    }
}
