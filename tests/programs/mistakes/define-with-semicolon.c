//@ flags: -Wall
#include <stdio.h>

#define SIZE 10;

int main(void) {
    int marks[SIZE] = {0}; //@ error: macro 'SIZE' ends with a ';'
    return marks[0];
}
