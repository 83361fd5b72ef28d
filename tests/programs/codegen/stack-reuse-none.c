// With -fstack-reuse=none, a local keeps its memory after its block ends.
//@ flags: -fstack-reuse=none
#include <stdio.h>
#include <string.h>
__attribute__((noinline)) char *fill(char *to, int c) { return memset(to, c, 200); }
int main(void) {
    char *kept;
    { char first[200]; kept = fill(first, 'a'); }
    { char second[200]; fill(second, 'b'); }
    printf("%c\n", kept[5]);
}
