//@ flags: --checked -w
//@ status: 70
//@ stderr: index-row.c:11:
//@ stderr: index 3 is outside 'int[3]', a row of 'grid'
#include <stdio.h>
#include <stdlib.h>

int grid[2][3];

int main(int argc, char **argv) {
    return grid[0][2 + argc]; /* here */
}
