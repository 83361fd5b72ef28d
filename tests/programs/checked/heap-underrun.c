//@ flags: --checked -w
//@ status: 70
//@ stderr: heap-underrun.c:10:
//@ stderr: read of 1 byte at offset -1 is outside a block of 8 bytes
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    char *text = calloc(8, 1);
    return text[-argc]; /* here */
}
