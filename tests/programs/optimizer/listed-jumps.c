// A listing must label a jump to a function's first byte, and find a jump table whose own dispatch has gone.
#include <stdio.h>

int total;

void wait_for(volatile int *flag) {
    while (*flag) {}
}

void add_two(_Atomic int *counter) {
    *counter += 2;
}

__attribute__((noinline, cold)) void note(void) {
    total++;
}

int run(const char *code, unsigned value) {
    static void *handlers[] = {&&add, &&triple, &&stop, &&square};
    if (__builtin_expect(value > 100, 0)) {
        note();
        goto *handlers[*code++];
    }
    return 3;
add:
    value += total;
    if (value > 1000) return 1;
    goto *handlers[*code++];
triple:
    total = value;
    value *= 3;
    goto *handlers[*code++];
square:
    value = value * value + 1;
    goto *handlers[*code++];
stop:
    return value + total;
}

int main(void) {
    int flag = 0;
    _Atomic int counter = 5;
    wait_for(&flag);
    add_two(&counter);
    printf("%d %d\n", counter, run("\0\1\3\2", 101));
}
