//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int a = 1;
    printf("%d and %d\n", a); //@ warning: no argument is left
}
