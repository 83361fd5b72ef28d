/* Register, memory, immediate, matching and named operands, with modifiers and clobbers. */
#include "../programs/show.h"

int main(void)
{
    unsigned long low, high, length = 4;
    int sum = 40, cell = 1, early;
    unsigned char carry;
    double root;
    char buffer[5] = "", *cursor = buffer;
    asm("addl %1, %0" : "+r"(sum) : "ri"(2) : "cc");
    SHOW(sum);
    asm("mulq %3" : "=a"(low), "=d"(high) : "0"(1ul << 63), "rm"(7ul));
    SHOW_HEX(low + high);
    asm volatile("lock; xaddl %[step], %[cell]" : [step] "+r"(sum), [cell] "+m"(cell));
    SHOW(cell * 10 + sum);
    asm("movl %1, %0\n\tshll %2, %0\n\taddl %1, %0" : "=&r"(early) : "r"(cell), "i"(4));
    SHOW(early);
    asm("addb $0xff, %b1; setc %0" : "=q"(carry), "+q"(cell));
    SHOW(carry * 100 + cell);
    asm("sqrtsd %1, %0" : "=x"(root) : "x"(6.25));
    SHOW_REAL(root);
    asm volatile("rep stosb" : "+D"(cursor), "+c"(length) : "a"('z') : "memory");
    SHOW_TEXT(buffer);
    asm("xorl %%ebx, %%ebx\n.Lagain%=: addl $3, %%ebx; decl %0; jnz .Lagain%=; movl %%ebx, %0" : "+r"(cell) : : "rbx");
    SHOW(cell);
    register long pinned asm("r10") = 11;
    asm("leaq 1(%%r10), %0" : "=r"(low) : "r"(pinned));
    SHOW(low);
    return 0;
}
