//@ flags: --checked -w
//@ status: 70
//@ stderr: double-free.c:13:
//@ stderr: double free
//@ stderr: double-free.c:11:
//@ stderr: double-free.c:12:
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    void *block = malloc(10); /* allocated */
    free(block); /* freed */
    free(block); /* here */
}
