// Spills, saved registers and addressable locals must survive as the frame moves.
#include <alloca.h>
#include <execinfo.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static jmp_buf back;
static volatile int one = 1;

__attribute__((noinline)) static void scribble(void *memory, size_t size) { memset(memory, 0xaa, size); }

static long many_live_values(int size) {
    long a = one, b = a + one, c = b + one, d = c + one, e = d + one, f = e + one, g = f + one, h = g + one;
    long addressed = 100, *pointer = &addressed;
    double real = one / 2.0;
    for (int round = 0; round < 3; round++) {
        _Alignas(64) char array[size + round];
        scribble(array, sizeof array);
        *pointer += (uintptr_t)array % 64 + 1;
    }
    scribble(alloca(size), size);
    return a + b + c + d + e + f + g + h + addressed + (long)(real * 4);
}

static int with_longjmp(int size) {
    volatile int rounds = 0;
    int unchanged = size * 2;
    char before[size];
    memset(before, 7, size);
    setjmp(back);
    if (++rounds < 1000) {
        char after[size * 1000];
        scribble(after, sizeof after);
        scribble(alloca(size), size);
        longjmp(back, 1);
    }
    return rounds + unchanged + before[size - 1];
}

static int alloca_outlives_array(int size) {
    char *kept;
    {
        char array[size];
        scribble(array, size);
        kept = memset(alloca(64), 5, 64);
    }
    char later[size * 20];
    scribble(later, sizeof later);
    return kept[0] + kept[63];
}

__attribute__((noinline)) static int depth(int size) {
    void *frames[size + 32];
    return backtrace(frames, size + 32);
}

__attribute__((noinline)) static int one_deeper(int size) {
    scribble(alloca(size), size);
    return depth(size) + one - 1;
}

int main(void) {
    printf("%ld %ld\n", many_live_values(1), many_live_values(1000000));
    printf("%d %d\n", with_longjmp(50), alloca_outlives_array(30));
    printf("%d\n", one_deeper(100) - depth(1));
}
