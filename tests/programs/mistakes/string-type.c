//@ flags: -Wall
#include <stdio.h>

int main(void) {
    string name = "Ada"; //@ error: unknown type name 'string'
    puts(name);
}
