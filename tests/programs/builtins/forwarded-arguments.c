#include <stdio.h>

#define WRAPPER static inline __attribute__((always_inline))

struct pair { long first; double second; };

WRAPPER int say(const char *format, ...) {
    printf("[%d] ", __builtin_va_arg_pack_len());
    return printf(format, __builtin_va_arg_pack());
}

WRAPPER int tagged(int tag, const char *format, ...) {
    tag += 10;
    printf("<%d> ", tag);
    return say(format, __builtin_va_arg_pack());
}

static void show_pair(int count, ...) {
    __builtin_va_list list;
    __builtin_va_start(list, count);
    struct pair pair = __builtin_va_arg(list, struct pair);
    printf("%d %ld %g\n", count, pair.first, pair.second);
    __builtin_va_end(list);
}

WRAPPER void twice(int unused, ...) {
    show_pair(1, __builtin_va_arg_pack());
    show_pair(2, __builtin_va_arg_pack());
}

WRAPPER int late(const char *format, ...);
static void early(void) { late("%d %s\n", 1, "early"); }
WRAPPER int late(const char *format, ...) { return printf(format, __builtin_va_arg_pack()); }

int main(void) {
    early();
    int calls = 0;
    say("nothing\n");
    say("%d %s %g %Lg %c\n", 1, "two", 3.5f, 4.25L, 'x');
    tagged(1, "%d\n", 2);
    tagged(5, "%g %g %g %g %g %g %g %g %g\n", 1., 2., 3., 4., 5., 6., 7., 8., 9.);
    twice(0, (struct pair){++calls, 0.5});
    return calls - 1;
}
