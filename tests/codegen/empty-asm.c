// pass: empty-asm

// ASM hidden: imul
// ASM-NOT hidden: call
int hidden(int n) {
    int factor = 2;
    __asm__("" : "+r"(factor));
    return n * factor;
}

// ASM forced: mulsd
void forced(double x) { __asm__ volatile("" : : "g"(x * x)); }
