//@ flags: -Wall
#include <stdio.h>

int length(int marks[]) {
    return sizeof(marks) / sizeof(marks[0]); //@ warning: size of a pointer
}

int main(void) {
    int marks[5] = {0};
    printf("%d\n", length(marks));
}
