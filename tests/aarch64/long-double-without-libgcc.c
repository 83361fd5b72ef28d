/* The builtin runtime's arithmetic on random operands. The expected digests are those of libgcc's. */
//@ flags: --runtime=builtin
#include <stdio.h>

#include "../runtime/random.h"

/* Few or many significant bits, and exponents that meet, underflow and overflow. */
static long double random_quad(void) {
    static const int exponents[] = {0, 0, 1, 60, 15300, 16240, 16320, 16382, 16383, 16383, 16440, 16510, 17400, 32700, 32767};
    unsigned __int128 bits = (unsigned __int128)random_bits() << 64;
    bits = (bits | random_bits()) >> 16;
    int zeros = below(2) ? 0 : below(113), exponent = ONE_OF(exponents);
    if (exponent && exponent < 32767) exponent += below(67);
    bits = bits >> zeros << zeros;
    bits |= (unsigned __int128)(below(2) << 15 | exponent) << 112;
    long double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t digests[12];

static void note(int which, long double value) {
    uint64_t words[2] = {0};
    if (value == value) memcpy(words, &value, sizeof value);
    digests[which] = (digests[which] * 1000003 ^ words[0]) * 1000003 ^ words[1];
}

int main(void) {
    for (int i = 0; i < 20000; i++) {
        long double a = random_quad(), b = below(8) ? random_quad() : a;
        note(0, a + b);
        note(1, a - b);
        note(2, a * b);
        note(3, a / b);
        note(4, (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a > b));
        note(5, (float)a);
        note(6, (double)a);
        note(7, a > -0x1p63L && a < 0x1p63L ? (long)a : 0);
        note(8, a > -1 && a < 0x1p64L ? (unsigned long)a : 0);
        note(9, random_integer());
        note(10, (long)random_integer());
        note(11, random_double());
    }
    for (int i = 0; i < 12; i++) printf("%d %016lx\n", i, digests[i]);
}
