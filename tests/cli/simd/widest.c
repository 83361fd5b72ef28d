// Like passing.c, for vectors of 64 bytes.
#include <immintrin.h>
#include <stdio.h>

__m512i mixed(double, __m512i, int, __m256i, __m512i);
__m512i apply(__m512i (*)(__m512i), __m512i);

#ifdef CALLEE
__m512i mixed(double a, __m512i b, int c, __m256i d, __m512i e) { return b * 3 - e + (long)a * c + d[3]; }
__m512i apply(__m512i (*function)(__m512i), __m512i a) { return function(a + 1); }
#else
static __m512i squared(__m512i a) { return a * a; }
static __attribute__((noinline)) __m512i own(__m512i a) { return mixed(2.5, a, 4, _mm256_set1_epi64x(9), squared(a)); }

int main(int argc, char **argv) {
    __m512i a = own(apply(squared, (__m512i){1, 2, 3, 4, 5, 6, 7, 8} * argc));
    printf("%lld %lld %lld %lld\n", a[0], a[3], a[4], a[7]);
}
#endif
