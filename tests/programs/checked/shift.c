//@ flags: --checked -w
//@ status: 70
//@ stderr: shift.c:9:
//@ stderr: shift out of range: 1 << 32, where 'int' has 32 bits
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    return 1 << (31 + argc); /* here */
}
