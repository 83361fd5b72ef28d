//@ flags: --checked -w
//@ status: 70
//@ stderr: index-variable-length.c:10:
//@ stderr: index 3 is outside 'int values[3]'
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int values[argc + 2];
    values[3] = 1; /* here */
}
