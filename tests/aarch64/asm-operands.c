/* Register, memory, immediate, matching and named operands, with modifiers and clobbers. */
#include "../programs/show.h"

__asm__(".text\n.type seven, %function\nseven: mov w0, 7\nret");
int seven(void);

int main(void) {
    unsigned long high, cell = 40, value = 5;
    unsigned word = 0x11223344;
    double root;
    asm("umulh %0, %1, %2" : "=r"(high) : "r"(1ul << 63), "r"(6ul));
    asm("rev %w0, %w0" : "+r"(word));
    asm("add %[sum], %[sum], %[step] // adds" : [sum] "+r"(value) : [step] "I"(3));
    asm("ldr x19, %0\n\tadd x19, x19, %1\n\tstr x19, %0" : "+m"(cell) : "r"(value) : "x19");
    asm("fsqrt %d0, %d1" : "=w"(root) : "w"(6.25) : "v8");
    asm("cbz %0, .Lskip%=\n\tlsl %0, %0, 1\n.Lskip%=:" : "=r"(value) : "0"(value));
    SHOW(high);
    SHOW_HEX(word);
    SHOW(cell);
    SHOW(value);
    SHOW_REAL(root);
    SHOW(seven());

    register long number asm("x8") = 172, result asm("x0");
    asm volatile("svc 0" : "=r"(result) : "r"(number) : "memory");
    long process = result;
    SHOW(process > 0);
}
