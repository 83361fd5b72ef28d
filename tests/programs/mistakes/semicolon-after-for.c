//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int i;
    for (i = 0; i < 3; i++); //@ warning: whole body of the 'for'
    {
        printf("%d\n", i);
    }
}
