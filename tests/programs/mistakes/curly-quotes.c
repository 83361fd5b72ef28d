//@ flags: -Wall
#include <stdio.h>

int main(void) {
    printf(“hello\n”); //@ error: quot
}
