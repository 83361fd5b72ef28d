//@ flags: --checked -w
//@ status: 70
//@ stderr: index.c:10:9: runtime error: index 10 is outside 'int values[10]'
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int values[10];
    for (int i = 0; i <= 10; i++)
        values[i] = i; /* here */
    return values[0];
}
