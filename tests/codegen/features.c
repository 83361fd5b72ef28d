#include <immintrin.h>

/* A function with more extensions than its caller stays apart, and one with fewer does not. */
__attribute__((target("sse4.2"))) static inline unsigned checksum(unsigned sum) { return _mm_crc32_u32(sum, 1); }
static inline __m128i twice(__m128i a) { return _mm_add_epi8(a, a); }

// ASM-NOT without: crc32
unsigned without(unsigned sum) { return __builtin_cpu_supports("sse4.2") ? checksum(sum) : 0; }

// ASM with: vpaddb
// ASM with: crc32
// ASM-NOT with: call
__attribute__((target("avx2"))) unsigned with(__m128i a) { return checksum(_mm_movemask_epi8(twice(a))); }
