//@ flags: --checked -w
//@ status: 70
//@ stderr: overflow-add.c:9:12: runtime error: signed overflow: 2147483647 + 1 does not fit 'int'
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int n = 2147483647;
    return n + argc; /* here */
}
