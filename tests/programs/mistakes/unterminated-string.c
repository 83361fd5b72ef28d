//@ flags: -Wall
#include <stdio.h>

int main(void) {
    printf("hello\n); //@ error: unterminated string
    return 0;
}
