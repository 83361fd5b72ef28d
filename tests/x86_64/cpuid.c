// <cpuid.h> agrees with libgcc's own reading of the processor.
#include <assert.h>
#include <cpuid.h>

int main(void) {
    unsigned a, b, c, d, vendor;
    assert(__get_cpuid(1, &a, &b, &c, &d) && d & bit_SSE2);
    assert(!(c & bit_POPCNT) == !__builtin_cpu_supports("popcnt"));
    assert(!(c & bit_SSE4_2) == !__builtin_cpu_supports("sse4.2"));
    int words[4];
    __cpuidex(words, 0, 0);
    assert(__get_cpuid_max(0, &vendor) == (unsigned)words[0] && vendor == (unsigned)words[1]);
    assert(!__get_cpuid_count(0x7fffffff, 0, &a, &b, &c, &d));
}
