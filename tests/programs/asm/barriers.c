/* Statements with no instructions, or none that take operands. */
#include "../show.h"

int main(void)
{
    int value = 5, copy;
    __asm__("");
    __asm__ volatile("" ::: "memory");
    asm("nop\n\tnop");
#ifdef __x86_64__
    __asm__ __volatile__("pause");
    asm volatile("mfence" ::: "memory");
    asm volatile("rep; nop");
#else
    __asm__ __volatile__("yield");
    asm volatile("dmb ish" ::: "memory");
#endif
    asm(".p2align 4");
    asm("" : "+r"(value));
    asm("" : "=r"(copy) : "0"(value + 1));
    asm volatile("" : : "g"(&value) : "memory");
    SHOW(value * 10 + copy);
    return 0;
}
