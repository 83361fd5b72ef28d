//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 1;
    if (n > 0)
        break; //@ error: 'break' is not inside a loop
}
