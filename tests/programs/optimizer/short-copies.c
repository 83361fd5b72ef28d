// The sizes are constant only once the wrappers are inlined, and the ranges of the moves overlap.
#include <stdio.h>
#include <string.h>

static inline void *copy(void *to, const void *from, size_t size) { return memcpy(to, from, size); }
static inline void *move(void *to, const void *from, size_t size) { return memmove(to, from, size); }

int main(int argc, char **argv) {
    char text[80] = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", other[80] = "";
    float number = argc;
    unsigned bits;
    copy(&bits, &number, sizeof bits);
    puts(copy(other, text + argc, 31));
    puts(move(text + argc, text, 47));
    puts(move(text, text + 3, 23));
    printf("%x %s\n", bits, (char *)copy(other, text, 0));
}
