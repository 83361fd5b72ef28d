//@ flags: --checked -w
//@ status: 70
//@ stderr: heap-overrun.c:12:
//@ stderr: write of 4 bytes at offset 16 is outside a block of 16 bytes
//@ stderr: allocated in main at
//@ stderr: heap-overrun.c:11:
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int *values = malloc(4 * sizeof *values); /* allocated */
    values[3 + argc] = 1; /* here */
}
