//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int age = 20 //@ error: missing ';'
    printf("%d\n", age);
}
