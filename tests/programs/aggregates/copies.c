/* Assignment, arguments and results copy a struct of any size, even onto an operand. */
#include <stdio.h>

#define EXERCISE(size) \
    struct s##size { unsigned char bytes[size]; }; \
    static struct s##size reversed##size(struct s##size from) { \
        struct s##size to; \
        for (int i = 0; i < size; i++) \
            to.bytes[i] = from.bytes[size - 1 - i], from.bytes[size - 1 - i] = 0; \
        return to; \
    } \
    static void check##size(void) { \
        struct { struct s##size a, b, c; char guard; } all = {.guard = 9}; \
        for (int i = 0; i < size; i++) \
            all.a.bytes[i] = i + 1; \
        all.c = all.b = reversed##size(all.a); \
        all.b = reversed##size(all.b); \
        printf("%d: %d %d %d %d\n", size, all.a.bytes[size - 1], all.b.bytes[size / 2], all.c.bytes[0], all.guard); \
    }

EXERCISE(1) EXERCISE(3) EXERCISE(7) EXERCISE(8) EXERCISE(11) EXERCISE(16) EXERCISE(17) EXERCISE(63) EXERCISE(1001)

int main(void)
{
    check1(), check3(), check7(), check8(), check11(), check16(), check17(), check63(), check1001();
    return 0;
}
