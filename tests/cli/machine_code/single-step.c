/* Single-steps through functions of every frame shape. At each instruction the unwinder must reach `traced`, and find
   there the registers that it set. */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <unwind.h>

#ifdef __x86_64__
long traced(long (*)(long), long);
extern const char traced_return[], traced_end[];
__asm__(".text\n"
        ".globl traced, traced_return, traced_end\n"
        "traced: .cfi_startproc\n"
        "    .cfi_undefined rip\n"
        "    push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15; push %rax\n"
        "    mov $3, %ebx; mov $6, %ebp; mov $12, %r12d; mov $13, %r13d; mov $14, %r14d; mov $15, %r15d\n"
        "    xchg %rdi, %rsi\n"
        "    pushf; orq $0x100, (%rsp); popf\n"
        "    call *%rsi\n"
        "traced_return:\n"
        "    pushf; andq $~0x100, (%rsp); popf\n"
        "    pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx; ret\n"
        "traced_end: .cfi_endproc\n");

static volatile long steps, lost;

static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *found) {
    const char *place = (const char *)_Unwind_GetIP(context);
    if (place < traced_return || place >= traced_end) return _URC_NO_REASON;
    static const int kept[] = {3, 6, 12, 13, 14, 15};
    *(int *)found = 1;
    for (int i = 0; i < 6 && place == traced_return; i++) *(int *)found &= _Unwind_GetGR(context, kept[i]) == kept[i];
    return _URC_END_OF_STACK;
}

static void step(int number) {
    int found = 0;
    _Unwind_Backtrace(visit, &found);
    steps++;
    lost += !found;
}

#else
/* Here a debugger does the stepping. */
long traced(long (*)(long), long);
__asm__(".text\n"
        ".globl traced, traced_return; .type traced, %function\n"
        "traced: .cfi_startproc; .cfi_undefined x30\n"
        "    mov x19, 19; mov x20, 20; mov x21, 21; mov x22, 22; mov x29, 29; mov x2, x0; mov x0, x1\n"
        "    blr x2\n"
        "traced_return: b exit\n"
        "    .cfi_endproc; .size traced, . - traced\n");
#endif

#define APART __attribute__((noinline)) static
typedef struct {
    _Alignas(64) long words[8];
} Aligned;

static volatile long seed = 1;
APART long leaf(long n) { return n + seed; }
APART long crowded(long n) {
    long a = leaf(n), b = leaf(a), c = leaf(b), d = leaf(c), e = leaf(d);
    if (n & 1) return a * b - c;
    return leaf(e) + a * b + c * d + e;
}
APART long probed(long n) {
    volatile char some[9000], more[50000];
    return some[n] = more[n] = crowded(n);
}
APART long growing(long n) {
    long sum = 0;
    for (int i = 1; i < 3; i++) {
        volatile long values[n * 300 * i];
        sum += values[0] = crowded(i);
    }
    return sum;
}
APART long extended(long n) { return (long double)n * seed / 3 > 1; }
APART long variadic(int count, ...) {
    va_list list;
    va_start(list, count);
    long first = va_arg(list, long);
    va_end(list);
    return first;
}
static long (*volatile through_pointer)(int, ...) = variadic;
APART long aligned(Aligned argument) { return argument.words[0]; }
APART long sibling(long n) { return crowded(leaf(n) + leaf(n + 1)); }
__attribute__((force_align_arg_pointer)) APART long realigned(long n) { return *(volatile char *)__builtin_alloca(n) = crowded(n); }
APART long with_asm(long n) {
#ifdef __x86_64__
    __asm__ volatile("mov %0, %%rbx; lea 1(%%rbx), %%r13; mov %%r13, %0" : "+r"(n) : : "rbx", "r13");
#else
    __asm__ volatile("mov x19, %0; add x21, x19, 1; mov %0, x21" : "+r"(n) : : "x19", "x21");
#endif
    return n;
}

static long everything(long n) {
    Aligned argument;
    argument.words[0] = n;
    return probed(n) + growing(n) + extended(n) + through_pointer(1, n) + aligned(argument) + sibling(n) + realigned(n) +
           with_asm(n);
}

int main(void) {
#ifndef __x86_64__
    traced(everything, 4);
#else
    int found;
    _Unwind_Backtrace(visit, &found); /* Loads the unwinder. */
    signal(SIGTRAP, step);
    traced(everything, 4);
    printf("stepped: %d, lost: %ld\n", steps > 300, lost);
#endif
}
