// `may_alias` counts after a `*` and on an enumeration too.
#include <stdio.h>

enum __attribute__((may_alias)) word { NONE };

__attribute__((noinline)) long through_pointer(long *number, void *__attribute__((may_alias)) *pointer) {
    *number = 1;
    *pointer = 0;
    return *number;
}

__attribute__((noinline)) float through_enumeration(float *number, enum word *word) {
    *number = 1;
    *word = NONE;
    return *number;
}

int main(void) {
    long whole;
    float real;
    printf("%ld %g\n", through_pointer(&whole, (void *)&whole), through_enumeration(&real, (void *)&real));
}
