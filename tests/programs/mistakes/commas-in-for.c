//@ flags: -Wall
#include <stdio.h>

int main(void) {
    for (int i = 0, i < 3, i++) //@ error: expected ';', found ','
        printf("%d\n", i);
}
