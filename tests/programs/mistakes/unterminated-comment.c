//@ flags: -Wall
#include <stdio.h>

int main(void) {
    //@ error(+1): comment
    /* say hello
    puts("hello");
}
