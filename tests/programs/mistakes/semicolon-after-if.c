//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    if (n > 5); //@ warning: whole body of the 'if'
        puts("big");
}
