//@ flags: --checked -w
//@ status: 70
//@ stderr: use-after-free.c:14:
//@ stderr: read of 4 bytes at offset 0 is inside a freed block of 4 bytes
//@ stderr: use-after-free.c:12:
//@ stderr: freed in main at
//@ stderr: use-after-free.c:13:
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int *n = calloc(1, sizeof *n); /* allocated */
    free(n); /* freed */
    return *n; /* here */
}
