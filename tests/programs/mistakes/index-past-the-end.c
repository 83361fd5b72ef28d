//@ flags: -Wall
#include <stdio.h>

int marks[5];

int main(void) {
    printf("%d\n", marks[5]); //@ warning: index 5 is outside 'int marks[5]'
}
