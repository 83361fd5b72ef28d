// A callee that asks for an object's size gets no further argument in a `musttail` call.
#include <stdlib.h>

static long last(char *p, long a, long b, long c, long d, long e) {
    return (__builtin_dynamic_object_size(p, 0) >= (size_t)a) + b + c + d + e;
}

long first(char *p, long a, long b, long c, long d, long e) {
    p = malloc(a);
    __attribute__((musttail)) return last(p, a, b, c, d, e);
}

int main(void) { return first(0, 8, 1, 2, 3, 4) != 11; }
