// Arm's caches do not see new code by themselves, so the builtin must reach libgcc. This stands in for that.
//@ stdout: cleared 8 0
#include <stdio.h>

void __clear_cache(void *start, void *end) { printf("cleared %td", (char *)end - (char *)start); }

int main(void) {
    char code[8];
    __builtin___clear_cache(code, code + sizeof code);
    printf(" %d\n", __has_builtin(__builtin_cpu_supports));
}
