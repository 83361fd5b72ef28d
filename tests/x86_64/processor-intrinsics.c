// The intrinsics whose results differ from run to run, or that change the processor's state.
#include <stdint.h>
#include <stdio.h>
#include <x86intrin.h>

extern unsigned long long __rdtsc(void);

__attribute__((target("xsave"))) static int saves_vectors(void) { return (_xgetbv(0) & 3) == 3; }

__attribute__((target("rdrnd"))) static int draws(void) {
    unsigned long long first = 0, second = 0;
    while (!_rdrand64_step(&first) || !_rdrand64_step(&second)) _mm_pause();
    return first != second;
}

int main(void) {
    unsigned processor;
    unsigned long long start = __rdtsc();
    _mm_lfence();
    printf("%d\n", start > 0 && __rdtscp(&processor) != start);
    printf("%d %d\n", !__builtin_cpu_supports("osxsave") || saves_vectors(), !__builtin_cpu_supports("rdrnd") || draws());

    volatile float half = 2.5f;
    volatile int rounded;
    _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
    rounded = _mm_cvtss_si32(_mm_set_ss(half));
    _MM_SET_ROUNDING_MODE(_MM_ROUND_NEAREST);
    printf("%d %d %x\n", rounded, _mm_cvtss_si32(_mm_set_ss(half)), _mm_getcsr() & _MM_MASK_MASK);

    void *block = _mm_malloc(100, 256);
    printf("%d %d\n", (int)((uintptr_t)block % 256), (int)(__readeflags() & 2));
    _mm_free(block);
    printf("%d\n", __builtin_cpu_is("intel") + __builtin_cpu_is("amd") <= 1);
}
