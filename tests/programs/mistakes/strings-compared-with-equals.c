//@ flags: -Wall
#include <stdio.h>

int main(void) {
    char answer[] = "yes";
    if (answer == "yes") //@ warning: addresses of two strings
        puts("good");
}
