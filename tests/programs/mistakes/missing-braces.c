//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 3;
    if (n > 5)
        puts("big");
        puts("very big"); //@ warning: indented as if
}
