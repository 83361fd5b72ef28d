/* Operators on vector_size types work lane by lane, and a scalar operand fills every lane. */
#include "../show.h"

typedef int Ints __attribute__((vector_size(16)));
typedef float Floats __attribute__((vector_size(16)));
typedef unsigned char Bytes __attribute__((vector_size(8)));
typedef long Longs __attribute__((vector_size(32)));

#define SHOW_LANES(vector) do { \
    __auto_type lanes = (vector); \
    printf("%s =", #vector); \
    for (unsigned i = 0; i < sizeof lanes / sizeof lanes[0]; i++) \
        printf(" %.10g", (double)lanes[i]); \
    printf("\n"); \
} while (0)

static Ints a = {1, -2, 30, 4}, b = {5, 6, 7};
__attribute__((noinline)) static Floats blend(Floats x, Floats y) { return x * 0.5f + y; }

int main(void)
{
    Bytes bytes = {250, 1, 2, 3, 4, 5, 6, 7};
    Longs longs = {1, 2, 3, 1L << 32};
    b[3] = 4;
    SHOW_LANES(a + b * 2);
    SHOW_LANES(a / b - a % b);
    SHOW_LANES((-a ^ ~b) & 0xff);
    SHOW_LANES(a >> 1 | b << b);
    SHOW_LANES(a < b);
    SHOW_LANES(bytes += 10);
    SHOW_LANES(longs * 3 - (longs == 2));
    SHOW_LANES(blend((Floats){1, 2, 3, 4}, __builtin_convertvector(a, Floats)));
    SHOW_LANES((Ints)(Floats){1});
    SHOW_LANES(__builtin_shuffle(a, b, (Ints){7, 0, 2, 5}));
    SHOW_LANES(__builtin_shufflevector(a, b, 4, 1));
    SHOW_HEX((unsigned long)bytes);
    SHOW(sizeof longs + _Alignof(Ints));
    return 0;
}
