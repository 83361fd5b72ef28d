// Exits that share their cleanups each still run exactly those in scope, and keep their own value and target.
#include "../show.h"

struct triple { long a, b, c; };

static void release(int *value) {
    printf("%d ", *value);
    *value = -1;
}
#define GUARD(name, value) __attribute__((cleanup(release))) int name = value

static int scalar(int way) {
    GUARD(a, 1);
    if (way == 0) return a;
    for (int round = 0; round < 2; round++) {
        GUARD(b, 2);
        char buffer[way + 1];
        buffer[way] = 20;
        if (way == 1) return buffer[way];
        if (way == 2) continue;
        GUARD(c, 3);
        if (way == 3) break;
        if (way == 4) goto out;
        if (way == 5) return b + c;
    }
    printf("after ");
out:;
    GUARD(d, 4);
    return a + d;
}

static struct triple record(int way) {
    GUARD(a, 1);
    if (way == 0) return (struct triple){a, 0, 7};
    GUARD(b, 2);
    return (struct triple){a, b, 8};
}

int main(void) {
    for (int way = 0; way < 7; way++) SHOW(scalar(way));
    SHOW(record(0).a);
    SHOW(record(1).b);
}
