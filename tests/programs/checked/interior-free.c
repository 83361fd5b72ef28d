//@ flags: --checked -w
//@ status: 70
//@ stderr: interior-free.c:11:
//@ stderr: offset 1, not the start
//@ stderr: interior-free.c:10:
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    char *text = malloc(10); /* allocated */
    free(text + argc); /* here */
}
