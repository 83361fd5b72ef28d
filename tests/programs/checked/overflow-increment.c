//@ flags: --checked -w
//@ status: 70
//@ stderr: overflow-increment.c:10:
//@ stderr: signed overflow: 2147483647 + 1
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int n = 2147483646 + argc;
    n++; /* here */
    return n;
}
