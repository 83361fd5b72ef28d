// force_align_arg_pointer aligns the stack for a caller that did not, beside stack arguments and alloca too.
#include <stdint.h>
#include <stdio.h>

__attribute__((noinline)) static int misalignment(void *p) { return (uintptr_t)p % 16; }

__attribute__((force_align_arg_pointer)) void fixed(long a, long b, long c, long d, long e, long f, long g) {
    _Alignas(16) char buffer[16];
    printf("%d %ld %.1f\n", misalignment(buffer), g, 1.5);
}

__attribute__((force_align_arg_pointer)) void growing(long a, long b, long c, long d, long e, long f, long g) {
    _Alignas(16) char buffer[16] = "kept";
    char *more = __builtin_alloca(g);
    printf("%d %d %s %ld %.1f\n", misalignment(buffer), misalignment(more), buffer, g, 2.5);
}

void call_misaligned(void (*)(long, long, long, long, long, long, long));
__asm__(".text\n.globl call_misaligned\ncall_misaligned: pushq $0; pushq $77; call *%rdi; addq $16, %rsp; ret\n");

int main(void) {
    call_misaligned(fixed);
    call_misaligned(growing);
}
