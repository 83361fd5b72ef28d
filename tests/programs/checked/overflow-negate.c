//@ flags: --checked -w
//@ status: 70
//@ stderr: overflow-negate.c:10:
//@ stderr: signed overflow: -(-2147483648)
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int least = -2147483647 - argc;
    return -least; /* here */
}
