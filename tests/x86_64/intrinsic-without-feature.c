// As in gcc, only code that is emitted needs the extension.
#include <immintrin.h>

static inline __m128i unused(__m128i a) { return _mm_abs_epi8(a); }

__m128i used(__m128i a, __m128i b) {
    if (sizeof a == 8) return _mm_hadd_epi16(a, b);
    return _mm_shuffle_epi8(a, b); //@ error: E0517 '-mssse3'
}
