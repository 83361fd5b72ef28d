//@ flags: --checked -w
//@ status: 70
//@ stderr: heap-strcpy.c:11:
//@ stderr: write of 4 bytes at offset 0 is outside a block of 3 bytes
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    const char *name = argc ? "Ada" : "";
    char *copy = malloc(strlen(name));
    strcpy(copy, name); /* here */
}
