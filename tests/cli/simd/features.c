// Functions for AVX2 and AVX-512 in a file that is built without either, as libraries have them.
#include <immintrin.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#pragma GCC push_options
#pragma GCC target("avx2")
#ifndef __AVX2__
#error the pragma defines the macros
#endif
// The immediates are constant only once these are inlined.
#ifdef __OPTIMIZE__
static inline __m256i shifted(__m256i a, int bytes) { return _mm256_alignr_epi8(a, a, bytes); }
static inline int lane(__m256i a, int index) { return _mm256_extract_epi32(_mm256_insert_epi32(a, 7, index ^ 1), index); }
#else
#define shifted(a, bytes) _mm256_alignr_epi8(a, a, bytes)
#define lane(a, index) _mm256_extract_epi32(a, index)
#endif

static int by_pragma(const int *numbers) {
    __m256i a = _mm256_loadu_si256((const __m256i *)numbers), b = shifted(a, 4);
    __asm__("" : "+x"(a));
    __asm__("vpaddd %1, %0, %0" : "+x"(b) : "x"(a));
    return lane(b, 5);
}

__attribute__((target("sha"))) static int beside_sha(const int *numbers) {
    __m256i a = _mm256_loadu_si256((const __m256i *)numbers);
    __m128i low = _mm256_castsi256_si128(a), high = _mm256_extracti128_si256(a, 1);
    __m128i mixed = __builtin_cpu_supports("sha") ? _mm_sha256rnds2_epu32(low, _mm_sha256msg1_epu32(high, low), high) : low;
    return lane(_mm256_add_epi32(a, _mm256_set_m128i(mixed, mixed)), 6);
}
#pragma GCC pop_options
#ifdef __AVX__
#error the pragma has been undone
#endif

// A call by another name passes a vector as the function itself takes it.
__attribute__((target("avx2"))) static __v8si square(__v8si a) { return a * a; }
static void *resolve(void) { return square; }
static __v8si chosen(__v8si) __attribute__((ifunc("resolve")));
static __v8si other(__v8si) __attribute__((alias("square")));
union lanes { __v8si whole; int each[8]; };

__attribute__((target("avx2"))) static int by_other_names(void) {
    __v8si a = {1, 2, 3, 4, 5, 6, 7, 8};
    return chosen(a)[7] + ((union lanes)other(a)).each[6];
}

#ifndef REFERENCE
// The bytes end where an unmapped page begins.
__attribute__((target("avx512bw"))) static int tail(char *end) {
    __m512i bytes = _mm512_maskz_loadu_epi8(0x7f, end - 7), words = _mm512_maskz_loadu_epi32(7, end - 12);
    _mm512_mask_storeu_epi8(end - 3, 5, _mm512_set1_epi8(9));
    _mm512_mask_storeu_epi32(end - 8, 1, words);
    return _mm512_reduce_add_epi64(_mm512_sad_epu8(bytes, _mm512_setzero_si512())) + end[-1] + end[-2] + end[-8];
}
#else
static int tail(char *end) { return 7 + 9 + 1 + 1; }
#endif

int main(void) {
    int numbers[] = {1, 20, 300, 4000, 50000, 600000, 7000000, 80000000};
    char *pages = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memset(pages, 1, 4096);
    munmap(pages + 4096, 4096);
    printf("%d %d %d %d\n", by_other_names(), by_pragma(numbers), beside_sha(numbers), tail(pages + 4096));
}
