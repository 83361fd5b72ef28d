//@ flags: -Wall
#include <stdio.h>

int main(void) {
    char name[10];
    name = "Ada"; //@ error: an array cannot be assigned
    puts(name);
}
