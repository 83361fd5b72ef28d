/* The usual arithmetic conversions, and conversions between integers, floats, pointers and _Bool. */
#include "../show.h"

int main(void)
{
    unsigned char small = 200;
    _Bool flag = 0;
    int whole = 7;
    SHOW_TYPE(small + small);
    SHOW_TYPE(1u + 1L);
    SHOW_TYPE(1ul + 1LL);
    SHOW_TYPE(1 << 1L);
    SHOW_TYPE(1L + 1.f);
    SHOW_TYPE(small += 1.5);
    SHOW(OPAQUE(int, -1) < 1u);
    SHOW((signed char)OPAQUE(int, 0x1f0));
    SHOW_HEX((unsigned long)OPAQUE(signed char, -2));
    SHOW((_Bool)OPAQUE(long, 1L << 32) + (_Bool)OPAQUE(double, 0.1) + (_Bool)&whole);
    SHOW((int)OPAQUE(double, -2.9));
    SHOW((unsigned char)OPAQUE(float, 250.7f));
    SHOW((unsigned)OPAQUE(double, 4e9));
    SHOW_HEX((unsigned long)OPAQUE(double, 1.5e19));
    SHOW_REAL((double)OPAQUE(unsigned long, -1));
    SHOW_REAL((float)OPAQUE(unsigned long, 0x8000008000000001));
    SHOW_REAL((float)OPAQUE(unsigned, 4000000001));
    SHOW(whole *= 1.5);
    SHOW(small += 100);
    SHOW(flag += 2);
    SHOW(++flag);
    SHOW((flag = 0, --flag));
    return 0;
}
