// pass: inline-asm
static inline __attribute__((always_inline)) unsigned rotate(unsigned n, int count) {
    __asm__("roll %1, %0" : "+r"(n) : "I"(count));
    return n;
}

// ASM constant_after_inlining: roll $5, %e
// ASM constant_after_inlining: roll $9, %e
// ASM-NOT constant_after_inlining: call
unsigned constant_after_inlining(unsigned n) { return rotate(rotate(n, 5), 9); }

// ASM local_in_memory: incl -*(%rbp)
int local_in_memory(int n) {
    __asm__("incl %0" : "+m"(n));
    return n;
}
