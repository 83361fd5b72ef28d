/* Labels as values: in a static table, as differences, and in variables. */
#include "../show.h"

enum { PUSH, ADD, DOUBLE_UNTIL, HALT };

static int interpret(const signed char *code)
{
    static const void *const handlers[] = {&&push, &&add, &&double_until, &&halt};
    int stack[4], *top = stack;
    goto *handlers[*code++];
push:
    *top++ = *code++;
    goto *handlers[*code++];
add:
    top--, top[-1] += *top;
    goto *handlers[*code++];
double_until:
    code += (top[-1] *= 2) < *code ? -1 : 1;
    goto *handlers[*code++];
halt:
    return top[-1];
}

static int relative(int which)
{
    static const int offsets[] = {&&first - &&first, &&second - &&first};
    void *target = &&first + offsets[which];
    goto *target;
first:
    return 1;
second:
    return 2;
}

int main(void)
{
    SHOW(interpret((signed char[]){PUSH, 2, PUSH, 5, ADD, DOUBLE_UNTIL, 100, HALT}));
    SHOW(relative(0) * 10 + relative(1));
    return 0;
}
