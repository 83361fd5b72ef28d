// Checked arithmetic whose operands and result all differ in width and signedness.
#include <stdio.h>

typedef unsigned __int128 u128;
static unsigned long hash;

static void mix(u128 value, int overflowed) { hash = (hash * 31 + (unsigned long)(value ^ value >> 64)) * 3 + overflowed; }

static const u128 edges[] = {0, 1, 2, 127, 128, 0xffffffff, 1ul << 63, -1ul, (u128)1 << 64, (u128)1 << 127, -2, -1};
enum { EDGES = sizeof edges / sizeof *edges };

#define ALL(A, B, R)                                                          \
    for (int i = 0; i < EDGES; i++)                                           \
        for (int j = 0; j < EDGES; j++) {                                     \
            A a = edges[i];                                                   \
            B b = edges[j];                                                   \
            R r;                                                              \
            int over;                                                         \
            over = __builtin_add_overflow(a, b, &r), mix(r, over);            \
            over = __builtin_sub_overflow(a, b, &r), mix(r, over);            \
            over = __builtin_mul_overflow(a, b, &r), mix(r, over);            \
        }                                                                     \
    printf("%lx\n", hash)

int main(void) {
    ALL(signed char, signed char, signed char);
    ALL(unsigned short, unsigned char, unsigned short);
    ALL(int, unsigned, long);
    ALL(long, unsigned long, unsigned char);
    ALL(unsigned long, unsigned long, __int128);
    ALL(__int128, __int128, __int128);
    ALL(u128, u128, u128);
    ALL(u128, __int128, __int128);
    ALL(int, u128, u128);
}
