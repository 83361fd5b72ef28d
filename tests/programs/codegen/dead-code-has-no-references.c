// Code that cannot run must not refer to anything, at any level, yet labels inside it still work.
#include <stdio.h>
#include <stdlib.h>

void never_defined(void);
extern int undefined_object;
static void only_called_from_dead_code(void) { never_defined(); }

static int into_dead_if(int n) {
    if (n) goto inside;
    if (0) {
        never_defined();
    inside:
        return 1;
    }
    return 0;
}

static int into_dead_loop(int n) {
    int rounds = 0;
    goto inside;
    while (n--) {
        rounds += 10;
    inside:
        rounds++;
    }
    return rounds;
}

static int constant_switch(void) {
    switch (2) {
    case 1: never_defined();
    case 2: return 2;
    default: never_defined();
    }
    return undefined_object;
}

static int unreachable_cycle(void) {
    return 3;
first:
    never_defined();
    goto second;
second:
    goto first;
}

int main(int argc, char **argv) {
    if (0) only_called_from_dead_code();
    if (argc && 0) never_defined();
    while (0) never_defined();
    (void)(1 || (never_defined(), 1));
    printf("%d\n", 1 ? 5 : undefined_object);
    printf("%d %d %d\n", into_dead_if(0), into_dead_if(1), into_dead_loop(2));
    printf("%d %d\n", constant_switch(), unreachable_cycle());
    printf("%d\n", (exit(0), undefined_object));
    never_defined();
}
