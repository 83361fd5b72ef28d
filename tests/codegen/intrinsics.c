// flags: -O2 -mfma -mavx2
#include <immintrin.h>

/* The sum stays in its register, a load is part of its user, and other code finds the upper halves clear. */
// ASM dot: vfmadd231ps*(*ymm
// ASM dot: vzeroupper
// ASM-NOT dot: (%rsp)
float dot(const float *a, const float *b, long n) {
    __m256 sum = _mm256_setzero_ps();
    for (long i = 0; i < n; i += 8) sum = _mm256_fmadd_ps(_mm256_loadu_ps(a + i), _mm256_loadu_ps(b + i), sum);
    return sum[5];
}

// ASM scaled: vbroadcastss*(
// ASM-NOT scaled: vzeroupper
__m256 scaled(__m256 a, const float *factor) { return a * _mm256_broadcast_ss(factor); }

// ASM rotated: vpslld*$7
// ASM-NOT rotated: call
static __m256i rotate(__m256i a, int n) { return _mm256_or_si256(_mm256_slli_epi32(a, n), _mm256_srli_epi32(a, 32 - n)); }
__m256i rotated(__m256i a) { return rotate(a, 7); }

// ASM warm: prefetchnta
void warm(const char *p) { _mm_prefetch(p, _MM_HINT_NTA); }
