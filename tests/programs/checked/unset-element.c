//@ flags: --checked -w
//@ status: 70
//@ stderr: unset-element.c:11:
//@ stderr: 'values[2]' is read before it is given a value
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int values[4];
    values[0] = values[1] = 1;
    return values[argc + 1]; /* here */
}
