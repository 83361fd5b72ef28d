/* _Generic sees its operand after lvalue conversion, evaluates only the choice, and keeps it an lvalue. */
#include "../show.h"

static int one(void) { return 1; }

int main(void)
{
    const int constant = 0, array[2] = {0};
    int a = 0, b = 0;
    _Static_assert(_Generic('a', char: 0, int: 1), "a character constant is an int");
    SHOW_TYPE(constant);
    SHOW_TYPE(array);
    SHOW_TYPE("text");
    SHOW_TYPE((char)a);
    SHOW(_Generic(one, int (*)(void): one, default: 0)());
    SHOW(_Generic(&array, const int (*)[3]: 3, const int (*)[2]: 2));
    _Generic(a++, default: a, int: b) = 5;
    SHOW(a * 10 + b);
    return 0;
}
