//@ flags: -Wall
#include <stdio.h>

include <stdlib.h> //@ error: missing '#'

int main(void) {
    printf("hello\n");
}
