//@ flags: -Wall
#include <stdio.h>

int main(void) {
    printf('\n'); //@ error: passing 'int' as argument 1 of 'printf'
}
