#include <immintrin.h>

__attribute__((target("avx512f"))) void estimate(__m512 *a) {
    *a = _mm512_getexp_ps(*a); //@ error: E0701 the intrinsic '_mm512_getexp_ps'
}

__m128i (*add)(__m128i, __m128i) = _mm_add_epi32; //@ error: E0701 other than by calling it
