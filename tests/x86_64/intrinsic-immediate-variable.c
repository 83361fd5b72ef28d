#include <emmintrin.h>

__m128i arrange(__m128i a, int order) { return _mm_shuffle_epi32(a, order); } //@ error: E0517 must be a constant
