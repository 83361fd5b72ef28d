/* More arguments than registers, structs of each class, and calls to and from the C library. */
#include <stdlib.h>
#include "../show.h"

struct mixed { float a, b; int c; };
struct longs { long a, b; };
struct large { double values[3]; };

static double many(char a, double b, short c, float d, long e, int f, int g, struct longs spilled, int h,
                   struct mixed i, double j, double k, double l, double m, double n, double o, float p, _Bool q)
{
    printf("%d %g %d %g %ld %d %d %ld %ld %d ", a, b, c, d, e, f, g, spilled.a, spilled.b, h);
    printf("%g %g %d %g %g %g %g %g %g %g %d\n", i.a, i.b, i.c, j, k, l, m, n, o, p, q);
    return b + p;
}

static struct mixed swap(struct mixed m) { return (struct mixed){m.b, m.a, -m.c}; }
static struct large spread(struct mixed m) { return (struct large){{m.a, m.b, m.c}}; }
static signed char narrow(int x) { return x; }
static int descending(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }

int main(void)
{
    struct mixed m = {1.5, 2.5, 3};
    int values[] = {3, 9, 1, 7};
    SHOW_REAL(many(-1, 2, -3, 4, 5, 6, 7.9, (struct longs){8, 9}, 10, swap(m), 11, 12, 13, 14, 15, 16, 17, 256));
    SHOW_REAL(spread(swap(swap(m))).values[1]);
    SHOW(narrow(0x180));
    SHOW(ldiv(-17, 5).rem * 10 + div(17, 5).quot);
    qsort(values, 4, sizeof *values, descending);
    SHOW(values[0] * 10 + values[3]);
    return 0;
}
