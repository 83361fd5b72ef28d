/* Bit-fields pack into units of their type, wrap on assignment, and leave their neighbours alone. */
#include "../show.h"

enum mode { OFF, ON, AUTOMATIC };
static struct flags {
    unsigned low : 3;
    int negative : 5;
    _Bool truth : 1;
    enum mode mode : 2;
    unsigned : 0;
    unsigned long wide : 40;
    long straddles : 30;
    char plain;
} flags = {5, -3, 1, AUTOMATIC, 0xabcdef0123, -2, 'x'};
struct unnamed { char c; int : 4; };

int main(void)
{
    SHOW_BYTES(flags);
    SHOW(flags.low = 9);
    SHOW(flags.negative = 17);
    SHOW(flags.truth = 2);
    SHOW(flags.low -= 2);
    SHOW(flags.low++);
    SHOW(--flags.straddles);
    SHOW(flags.negative >>= 1);
    SHOW(flags.mode);
    SHOW_HEX(flags.wide |= 0xff000000000);
    SHOW_BYTES(flags);
    SHOW(sizeof(struct unnamed) * 10 + _Alignof(struct unnamed));
    return 0;
}
