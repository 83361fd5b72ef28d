//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 2;
    if (n => 1) //@ error: '=>' is not an operator
        puts("some");
}
