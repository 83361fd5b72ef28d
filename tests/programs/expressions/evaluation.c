/* What is evaluated, how often, and the type of a conditional expression. */
#include "../show.h"

static int calls, cells[3];
static int count(int value) { calls++; return value; }
struct pair { int first, second[2]; };
static struct pair make(int n) { return (struct pair){n, {n + 1, n + 2}}; }

int main(void)
{
    const int constant = 0;
    int i = 0;
    SHOW(count(0) && count(1));
    SHOW(count(2) || count(3));
    SHOW(count(0) ? count(4) : count(5));
    SHOW(sizeof count(6) + sizeof i++);
    SHOW((count(7), count(8)));
    cells[count(1)] += 5;
    cells[count(1)]++;
    i ? (void)count(9) : (void)0;
    SHOW(calls);
    SHOW(cells[1]);
    SHOW(cells[0] = cells[2] = 3.9);
    SHOW((i ? make(1) : make(10)).second[1]);
    SHOW(2 + 3 * 4 << 1 > 5 == 1 & 3 ^ 6 | 8);
    SHOW_TYPE(i ? 'a' : 1.f);
    SHOW_TYPE(i ? &i : &constant);
    SHOW_TYPE(i ? &i : (void *)0);
    SHOW_TYPE(i ? &i : (void *)&i);
    return 0;
}
