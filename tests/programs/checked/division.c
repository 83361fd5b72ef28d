//@ flags: --checked -w
//@ status: 70
//@ stderr: division.c:10:12: runtime error: division by zero: 7 / 0
//@ stdout: before
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    puts("before");
    return 7 / (argc - 1); /* here */
}
