//@ flags: --checked -w
//@ status: 70
//@ stderr: unset-scalar.c:11:12: runtime error: 'best' is read before it is given a value
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int best;
    if (argc > 5)
        best = 1;
    return best; /* here */
}
