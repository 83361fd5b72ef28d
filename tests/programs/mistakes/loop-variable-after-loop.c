//@ flags: -Wall
#include <stdio.h>

int main(void) {
    for (int i = 0; i < 3; i++)
        puts("again");
    printf("%d times\n", i); //@ error: 'i' is not declared
}
