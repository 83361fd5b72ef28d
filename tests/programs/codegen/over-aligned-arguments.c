// Arguments that are more aligned than the stack, large, or of an odd size, by name and through `...`.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

struct wide { _Alignas(32) long a; long b; };
struct huge { _Alignas(64) char bytes[200]; };
struct odd { char bytes[67]; };

static long named(int x, struct wide w, int y, struct huge h, struct odd o) {
    volatile uintptr_t at = (uintptr_t)&w | (uintptr_t)&h / 2;
    o.bytes[66]++;
    return at % 32 * 1000000 + x + w.a + w.b + y + h.bytes[199] + o.bytes[66];
}

static long unnamed(int count, ...) {
    va_list list;
    va_start(list, count);
    long sum = 0;
    while (count--) {
        sum += va_arg(list, struct odd).bytes[66];
        sum += va_arg(list, struct wide).b;
    }
    va_end(list);
    return sum;
}

static long after_int128(long a, long b, long c, long d, long e, __int128 wide, long last) {
    return a + b + c + d + e + (long)(wide >> 64) * 100 + last * 1000;
}

static void at_depth(int depth) {
    volatile char pad[16 * depth + 1];
    pad[0] = 0;
    struct wide w = {1, 20};
    struct huge h = {.bytes[199] = 30};
    struct odd o = {.bytes[66] = 40};
    long first = named(2, w, 3, h, o);
    printf("%ld %ld %d\n", first, unnamed(2, o, w, o, w), o.bytes[66] + pad[0]);
}

int main(void) {
    for (int depth = 0; depth < 4; depth++) at_depth(depth);
    printf("%ld\n", after_int128(1, 2, 3, 4, 5, (__int128)7 << 64, 9));
}
