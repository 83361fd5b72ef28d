//@ flags: -Wall
#include <stdio.h>

char *greeting(void) {
    char text[] = "hello";
    return text; //@ warning: address of the local 'text'
}

int main(void) {
    return greeting() == NULL && 0;
}
