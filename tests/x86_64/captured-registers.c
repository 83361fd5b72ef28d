// A variable that names a callee-saved register starts with what the caller left there, as garbage collectors expect.
#include <stdio.h>

static long found[3];

__attribute__((used)) static void capture(void) {
    register long first __asm__("r14");
    register long second __asm__("r15");
    __asm__("" : "=r"(second));
    found[0] = first, found[1] = second;
}

__attribute__((used)) static long chain(void) {
    register long value __asm__("r10");
    return value;
}

long with_chain(void);
__asm__(".text\n.globl with_chain\nwith_chain: mov $10, %r10; jmp chain");

void with_marks(void);
__asm__(".text\n.globl with_marks\nwith_marks: push %r14; push %r15; push %rax; mov $14, %r14; mov $15, %r15\n"
        "call capture; pop %rax; pop %r15; pop %r14; ret");

int main(void) {
    with_marks();
    __asm__("movq %1, %0" : "=r"(found[2]) : "i"(0x80000000u));
    printf("%ld %ld %lx\n", found[0], found[1], found[2]);
    return with_chain() != 10;
}
