/* Declarators read inside out, and specifiers come in any order. */
#include "../show.h"

typedef int Unary(int), Row[3];
static Unary negate, twice;
static int negate(int x) { return -x; }
static int twice(int x) { return 2 * x; }
static int (*const table[])(int) = {negate, &twice};
static int (*choose(int which))(int) { return table[which]; }
static int (*rows(void))[3] { static Row two[2] = {{1}, {4, 5}}; return two; }
static int apply(int function(int), int values[static const 1]) { return (**function)(*values); }

int main(void)
{
    long int unsigned const long wide = 1;
    int typedef (Parenthesised);
    register Parenthesised (plain) = 3, *(pointers[2]) = {0};
    SHOW(choose(1)(plain));
    SHOW(rows()[1][1]);
    SHOW(apply(negate, *rows()));
    SHOW_TYPE(wide);
    SHOW(sizeof pointers + sizeof(int (*)[5]) + sizeof(char[2][7]) + sizeof(int (*[3])(void)));
    SHOW(((int (*)(int))(void (*)(void))twice)(21));
    return 0;
}
