//@ flags: --checked -w
//@ status: 70
//@ stderr: runtime error: stack overflow
//@ stderr: in forever at
//@ stderr: more of the same
//@ stderr: in main at
#include <stdio.h>
#include <stdlib.h>

static int forever(int n) {
    return forever(n ^ 1);
}

int main(int argc, char **argv) {
    return forever(argc);
}
