// An asm statement runs where it is written, with every kind of operand that gcc gives it.
#include <stdio.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

__asm__(".macro double_it register\n add \\register, \\register\n.endm");

static volatile long seed = 1;

static int classify(long n) {
    int low;
    __asm__ goto("movl %k1, %0; test %1, %1; js %l[negative]; jz %l3" : "=&r"(low) : "r"(n) : "cc" : negative, zero);
    return low;
negative:
    return -100;
zero:
    return 100;
}

static void flags(unsigned a, unsigned b) {
    _Bool carry;
    char zero;
    long not_less;
    __asm__("subl %4, %0" : "+r"(a), "=@ccc"(carry), "=@ccz"(zero), "=@ccnl"(not_less) : "g"(b));
    printf("%u %d %d %ld\n", a, carry, zero, not_less);
}

static void x87(long double x, double y) {
    long double negated = x, sine, cosine, scaled;
    float sum;
    long rounded;
    __asm__("fchs" : "+t"(negated));
    __asm__("fsincos" : "=t"(cosine), "=u"(sine) : "0"(x));
    __asm__("fscale" : "=t"(scaled) : "0"(x), "u"(y));
    __asm__("faddp" : "=t"(sum) : "0"((float)x), "u"(y) : "st(1)");
    __asm__("fistpll %0" : "=m"(rounded) : "t"(x) : "st");
    __asm__("fmul %2, %0" : "=t"(y) : "0"(y), "f"(x));
    printf("%.2Lf %.3Lf %.3Lf %.2Lf %.2f %ld %.2f\n", negated, sine, cosine, scaled, sum, rounded, y);
}

static long crowded(void) {
    long a = seed, b = 2 * seed, c = 4 * seed, d = 8 * seed, e = 16 * seed, f = 32 * seed, g = 64 * seed, sum;
    __asm__("movq %1, %%rax; addq %2, %%rax; addq %3, %%rax; addq %4, %%rax\n\t"
            "addq %5, %%rax; addq %6, %%rax; addq %7, %%rax; movq %%rax, %0"
            : "=&g"(sum)
            : "g"(a), "g"(b), "g"(c), "g"(d), "g"(e), "g"(f), "g"(g)
            : "rax", "rdx", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "cc");
    return sum + a + g;
}

static long many(void) {
    long v[11];
    for (int i = 0; i < 11; i++) v[i] = seed << i;
    __asm__("xchg %0, %10; xchg %1, %9; xchg %2, %8; inc %5"
            : "+r"(v[0]), "+r"(v[1]), "+r"(v[2]), "+r"(v[3]), "+r"(v[4]), "+r"(v[5]), "+r"(v[6]), "+r"(v[7]), "+r"(v[8]),
              "+r"(v[9]), "+r"(v[10]));
    long hash = 0;
    for (int i = 0; i < 11; i++) hash = hash * 7 + v[i];
    return hash;
}

static void permuted(long a, long b, long c, double x, double y) {
    register double first __asm__("xmm1") = x, second __asm__("xmm0") = y;
    __asm__("sub %3, %2; subsd %1, %0" : "+x"(first), "+x"(second), "+S"(a), "+D"(b), "+a"(c));
    x = first, y = second;
    printf("%ld %ld %ld %g %g\n", a, b, c, x, y);
}

static inline int shift(int x, int n) {
    if (sizeof(long) == 4) __asm__("pushl %ebx; popl %ebx");
    if (__builtin_constant_p(n)) __asm__("shll %1, %0" : "+r"(x) : "i"(n));
    else __asm__("shll %b1, %0" : "+r"(x) : "c"(n));
    return x;
}

static int forked(void) {
    long child;
    int status;
    __asm__ volatile("syscall" : "=a"(child) : "0"((long)SYS_vfork) : "rcx", "r11", "memory");
    if (!child) _exit(7);
    waitpid(child, &status, 0);
    return WEXITSTATUS(status);
}

/* Its table of jumps and its constants move when the templates go in. */
static double switched(int n, double x) {
    switch (n) {
    case 0: __asm__("jmp 1f; .fill 200, 1, 0xcc; 1: addsd %0, %0" : "+x"(x)); break;
    case 1: x = -x; break;
    case 2: __asm__(".p2align 6; mulsd %1, %0" : "+x"(x) : "xm"(1.5)); break;
    case 3: x += 3.25; break;
    case 4: x *= 4.75; break;
    case 5: x /= 8; break;
    }
    return __builtin_fabs(x);
}

static long elsewhere(void) {
    long value;
    __asm__(".section .rodata; .balign 8; 1: .quad 41; .text; movq 1b(%%rip), %0; jmp 2f\n"
            ".pushsection .text.unlikely, \"ax\"; 2: incq %0; jmp 3f; .popsection; 3:"
            : "=r"(value));
    return value;
}

static inline long named_once(long n) {
    __asm__("jmp .Lonce%=; ud2; .Lonce%=: double_it %0" : "+r"(n));
    return n;
}

__attribute__((naked)) static long bare(long a, long b) { __asm__("lea (%rdi,%rsi,2), %rax; ret"); }

int main(void) {
    printf("%d %d %d\n", classify(5), classify(-5), classify(0));
    flags(3, 3), flags(2, 3);
    x87(1.25L, 2);
    printf("%ld %ld\n", crowded(), many());
    permuted(10, 3, 1, 8, 0.5);
    long pair[2] = {10, 11}, second, same;
    __asm__("movq 8%1, %0" : "=r"(second) : "m"(pair));
    __asm__("" : "=a"(same) : "a"(seed + 41));
    printf("%ld %ld %d %d\n", second, same, shift(1, seed + 2), forked());
    for (int n = 0; n < 7; n++) printf("%g ", switched(n, 2));
    printf("%ld %ld %ld\n", elsewhere(), named_once(named_once(seed)), bare(1, 20));
}
