// Built twice, once by each compiler: with CALLEE it defines the functions, and without it calls them.
#include <immintrin.h>
#include <stdarg.h>
#include <stdio.h>

typedef int Wide __attribute__((vector_size(32)));
typedef __int128 Long __attribute__((vector_size(32)));
typedef struct { Wide only[1]; } Wrapped;
typedef struct { Wide first, second; } Pair;
typedef union { __m256 whole; __m128 half; } Halves;
typedef union { __m256 whole; float lanes[8]; } Lanes;

Wide ninth(Wide, Wide, double, Wide, Wide, Wide, __m128i, Wide, int, Wide);
Wrapped wrapped(Wrapped, Pair);
__m256 halves(Lanes, Halves);
Wide unnamed(Wide, int, ...);
Long doubled(Long);

#ifdef CALLEE
Wide ninth(Wide a, Wide b, double c, Wide d, Wide e, Wide f, __m128i g, Wide h, int i, Wide j) {
    return a + 2 * b + (int)c + 3 * d + 4 * e + 5 * f + (int)g[1] + 6 * h + i + 7 * j;
}
Wrapped wrapped(Wrapped w, Pair p) { return (Wrapped){{w.only[0] - p.first * p.second}}; }
__m256 halves(Lanes l, Halves h) { return h.whole + l.whole + l.lanes[7]; }

Long doubled(Long l) { return l + l; }

Wide unnamed(Wide sum, int count, ...) {
    va_list list;
    va_start(list, count);
    while (count--) sum += va_arg(list, Wide), sum *= (int)va_arg(list, double);
    va_end(list);
    return sum;
}
#else
static void show(Wide w) { printf("%d %d %d\n", w[0], w[3], w[7]); }

int main(int argc, char **argv) {
    Wide w = (Wide){1, 2, 3, 4, 5, 6, 7, 8} * argc;
    Wide (*volatile pointer)(Wide, int, ...) = unnamed;
    show(ninth(w, w + 1, 2.5, w + 2, w + 3, w + 4, _mm_set1_epi64x(9), w + 5, 6, w * w));
    show(wrapped((Wrapped){{w}}, (Pair){w + 1, w + 2}).only[0]);
    show((Wide)_mm256_cvtps_epi32(halves((Lanes){_mm256_cvtepi32_ps((__m256i)w)}, (Halves){_mm256_set1_ps(2)})));
    show(unnamed(w, 2, w + 1, 2.0, w + 2, 3.0));
    show((Wide)doubled((Long)w));
    show(pointer(w, 1, w + 1, 2.0));
}
#endif
