//@ flags: -Wall
#include <stdio.h>

int main(void) {
    prinft("hello\n"); //@ error: undeclared function 'prinft'
}
