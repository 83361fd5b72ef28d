//@ flags: --checked -w
//@ status: 70
//@ stderr: invalid-free.c:10:
//@ stderr: which did not come from malloc
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int local;
    free(&local); /* here */
}
