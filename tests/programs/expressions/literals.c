/* The type of a constant follows from its value, base and suffix. */
#include "../show.h"

int main(void)
{
    SHOW_TYPE(2147483647);
    SHOW_TYPE(2147483648);
    SHOW_TYPE(0x80000000);
    SHOW_TYPE(040000000000);
    SHOW_TYPE(0xffffffffffffffff);
    SHOW_TYPE(4294967296u);
    SHOW_TYPE(1LLu);
    SHOW_TYPE('a');
    SHOW_TYPE(1.f);
    SHOW_TYPE(1e3L);
    SHOW(0b1011 + 017 + 0XfF);
    SHOW('\377');
    SHOW('\x41' + '\0' + '\e');
    SHOW_HEX('abc');
    SHOW_BYTES("\a\b\f\n\r\t\v\\\'\"\?\1011\x4" "1");
    SHOW_REAL(0x1.8p-1 + .5e1 + 2.);
    SHOW_REAL(0.1f);
    SHOW_REAL(4.9406564584124654e-324);
    SHOW_REAL(9007199254740993.0000000001);
    return 0;
}
