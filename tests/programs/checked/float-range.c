//@ flags: --checked -w
//@ status: 70
//@ stderr: float-range.c:10:
//@ stderr: 10000000000 does not fit 'int'
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    double big = 1e10 * argc;
    return (int)big; /* here */
}
