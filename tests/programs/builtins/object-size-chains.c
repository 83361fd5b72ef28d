// Each helper calls the next with two sizes, so a copy for every size would never end.
#include <stdio.h>

static size_t h0(char *p) { return __builtin_object_size(p, 0) >= 1; }
#define STEP(name, next, bit) \
    static size_t name(char *p, int far) { return far ? next(p + (1L << bit), 0) : next(p, 0); }
static size_t h1(char *p, int far) { return h0(p + 1) + far; }
STEP(h2, h1, 0) STEP(h3, h2, 1) STEP(h4, h3, 2) STEP(h5, h4, 3) STEP(h6, h5, 4) STEP(h7, h6, 5) STEP(h8, h7, 6)
STEP(h9, h8, 7) STEP(h10, h9, 8) STEP(h11, h10, 9) STEP(h12, h11, 10) STEP(h13, h12, 11) STEP(h14, h13, 12)
STEP(h15, h14, 13) STEP(h16, h15, 14) STEP(h17, h16, 15) STEP(h18, h17, 16) STEP(h19, h18, 17) STEP(h20, h19, 18)
STEP(h21, h20, 19) STEP(h22, h21, 20) STEP(h23, h22, 21) STEP(h24, h23, 22) STEP(h25, h24, 23)

static char big[1 << 25];

int main(int argc, char **argv) { printf("%zu\n", h25(big, argc)); }
