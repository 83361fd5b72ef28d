//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 1;
    int n = 2; //@ error: redefinition of 'n'
    return n;
}
