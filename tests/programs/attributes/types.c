/* aligned, mode, packed enums, may_alias and transparent_union. */
#include "../show.h"

typedef int Byte __attribute__((mode(QI)));
typedef unsigned Word __attribute__((__mode__(__word__)));
typedef long Unaligned __attribute__((aligned(1), may_alias));
enum __attribute__((packed)) tiny { SMALL = 200 };
struct padded { char c; int i __attribute__((aligned(16))); };
struct __attribute__((aligned)) widest { char c; };
struct loose { char c; Unaligned l; };
typedef union { int *whole; const char *text; } Either __attribute__((transparent_union));

static int first_byte(Either either) { return *either.text; }

int main(void)
{
    char bytes[16] __attribute__((aligned(64))) = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    SHOW((Byte)200);
    SHOW(sizeof(Word) * 10 + sizeof(enum tiny));
    SHOW(sizeof(struct padded) + sizeof(struct widest));
    SHOW(sizeof(struct loose));
    SHOW_HEX(*(Unaligned *)(bytes + 1));
    SHOW(OPAQUE(unsigned long, (unsigned long)bytes) % 64 + __alignof__(bytes));
    SHOW(first_byte("A") + first_byte(&(int){2}));
    return 0;
}
