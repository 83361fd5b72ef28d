// The answers are those that the processor itself gives.
//@ stdout: 1 1 1 1
#include <stdio.h>

int main(void) {
    unsigned leaf = 1, unused, features, older_features;
    __asm__("cpuid" : "+a"(leaf), "=b"(unused), "=c"(features), "=d"(older_features));
    __builtin_cpu_init();
    printf("%d %d %d %d\n", __builtin_cpu_supports("sse2") != 0, !__builtin_cpu_supports("popcnt") == !(features >> 23 & 1),
           !__builtin_cpu_supports("aes") == !(features >> 25 & 1), __has_builtin(__builtin_cpu_supports));
}
