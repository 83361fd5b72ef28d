#include <emmintrin.h>

int last(__m128i a) { return _mm_extract_epi16(a, 8); } //@ error: E0517 from 0 to 7, not 8
