//@ flags: --checked -w
//@ status: 70
//@ stderr: null-call.c:10:
//@ stderr: call through a null pointer
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int (*action)(void) = NULL;
    return action(); /* here */
}
