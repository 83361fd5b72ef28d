// Values that are live across an asm statement survive it, whichever registers it takes.
//@ stdout: 11 1 7 1 3 42 15 1.5 78
#include <stdio.h>

static volatile long seed = 1;

int main(void)
{
    long a = seed, b = a + seed, c = b + seed, d = c + seed, e = d + seed, f = e + seed;
    long g = f + seed, h = g + seed, i = h + seed, j = i + seed, k = j + seed, l = k + seed;
    double real = seed + 0.5;
    long sum, quotient, remainder, through_rdi, scratch;

    __asm__("leaq (%1,%2), %0" : "=r"(sum) : "r"(c), "r"(d));
    __asm__("divq %4" : "=a"(quotient), "=d"(remainder) : "0"(g), "1"(0L), "r"(d) : "cc");
    __asm__("imulq %1, %0" : "=D"(through_rdi) : "S"(g), "0"(f) : "cc");
    __asm__("movq $10, %%r11; leaq (%%r11,%1), %%rbx; movq %%rbx, %0" : "=r"(scratch) : "r"(e) : "r11", "rbx");
    __asm__ volatile("pxor %%xmm0, %%xmm0; pxor %%xmm1, %%xmm1" ::: "xmm0", "xmm1");
    __asm__("xchgq %0, %10" : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(g), "+r"(h), "+r"(i), "+r"(j), "+r"(k));
    printf("%ld %ld ", a, k);
    printf("%ld %ld %ld %ld %ld %g %ld\n", sum, quotient, remainder, through_rdi, scratch, real,
           a + b + c + d + e + f + g + h + i + j + k + l);
}
