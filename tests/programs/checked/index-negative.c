//@ flags: --checked -w
//@ status: 70
//@ stderr: index-negative.c:11:
//@ stderr: index -1 is outside 'int table[4]'
#include <stdio.h>
#include <stdlib.h>

int table[4];

int main(int argc, char **argv) {
    return table[argc - 2]; /* here */
}
