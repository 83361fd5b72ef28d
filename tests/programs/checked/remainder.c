//@ flags: --checked -w
//@ status: 70
//@ stderr: remainder.c:9:
//@ stderr: division by zero: 7 % 0
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    return 7ul % (argc - 1); /* here */
}
