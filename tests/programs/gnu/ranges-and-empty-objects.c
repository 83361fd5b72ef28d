/* Case and designator ranges, zero-length arrays, empty structs and initialised flexible members. */
#include "../show.h"

struct empty {};
struct header { char kind; struct empty nothing; int payload[0]; };
static struct { char length; char text[]; } greeting = {2, "hi"};
static char classes[8] = {[0 ... 7] = 1, [2 ... 4] = 2, 3};

static int classify(long c)
{
    switch (c) {
    case '0' ... '9': return 1;
    case -5 ... -1: return 2;
    case 1000 ... 1L << 40: return 3;
    default: return 0;
    }
}

static int around(int a, struct empty nothing, int b) { return a * 10 + b + sizeof nothing; }

int main(void)
{
    int calls = 0;
    char once[4] = {[1 ... 3] = ++calls};
    struct header old_style = {kind: 5};
    SHOW_BYTES(classes);
    SHOW_BYTES(once);
    printf("%d %d %d %d %d\n", classify('9'), classify(':'), classify(-5), classify(1L << 40), classify(0));
    SHOW(sizeof(struct header) + old_style.kind);
    SHOW(around(1, (struct empty){}, 2));
    SHOW_TEXT(greeting.text);
    return 0;
}
