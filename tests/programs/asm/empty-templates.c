// An empty asm is a barrier for its operands: they are computed before it, and unknown after it.
//@ flags: -lm
#include <fenv.h>
#include <stdio.h>

#ifdef __x86_64__
#define FLOATING "+x"
#else
#define FLOATING "+w"
#endif

static inline double in_memory(double x) {
    __asm__ volatile("" : "+m"(x));
    return x;
}

static inline double in_register(double x) {
    __asm__ volatile("" : FLOATING(x));
    return x;
}

#define BOUNDS(hide)                           \
    do {                                       \
        fesetround(FE_DOWNWARD);               \
        double low = hide(hide(a) / hide(b));  \
        fesetround(FE_UPWARD);                 \
        double high = hide(hide(a) / hide(b)); \
        fesetround(FE_TONEAREST);              \
        printf("%a %a\n", low, high);          \
    } while (0)

__attribute__((noinline)) static void square(double x) { __asm__ volatile("" : : "g"(x * x)); }

int main(void) {
    double a = 1, b = 3;
    BOUNDS(in_memory);
    BOUNDS(in_register);
    static volatile double huge = 1e300;
    feclearexcept(FE_ALL_EXCEPT);
    square(huge);
    printf("%d\n", fetestexcept(FE_OVERFLOW) != 0);
}
