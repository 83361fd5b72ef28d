// A large argument is copied by a call through a register, which needs more arguments than the program's own does.
#include <stdio.h>

struct large {
    long words[9];
};

__attribute__((noinline)) long last(struct large value) {
    return value.words[8];
}

__attribute__((noinline)) long apply(long (*operation)(long, long), struct large *value) {
    return operation(last(*value), 1);
}

static long add(long a, long b) {
    return a + b;
}

int main(void) {
    struct large value = {{[8] = 7}};
    printf("%ld\n", apply(add, &value));
}
