//@ flags: --checked -w
//@ status: 70
//@ stderr: missing-return.c:17:
//@ stderr: 'sign' ended without returning a value
//@ stdout: unused is fine
#include <stdio.h>
#include <stdlib.h>

static int sign(int n) {
    if (n > 0)
        return 1;
}

int main(int argc, char **argv) {
    sign(0);
    puts("unused is fine");
    return sign(argc - 1); /* here */
}
