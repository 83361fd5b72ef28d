//@ flags: -Wall
#include <stdio.h>

int main(void) {
    char grade = "A"; //@ error: initialising 'char' with 'char *'
    return grade;
}
