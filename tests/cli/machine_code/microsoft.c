// Built twice, once by each compiler: with CALLEE it defines the functions, and without it calls them.
#include <stdio.h>

#define MS __attribute__((ms_abi))
typedef struct { char a, b, c; } Odd;
typedef struct { float x, y; } Pair;
typedef struct { long words[5]; } Large;
typedef int Vector __attribute__((vector_size(16)));
typedef float Lone __attribute__((vector_size(4)));
typedef MS double Mixed(int, double, char, float, long, float, double);

Mixed mixed;
MS Large large(float, Large, Odd, Pair, Large);
Pair MS pair(Pair, short);
long double extended(long double, int) MS;
MS __int128 wide(__int128, Vector);
MS Vector vector(Vector);
MS Lone lone(Lone, Lone);
MS float single(_Complex float, _Complex double);
char *MS sum(const char *kinds, ...);
MS long busy(long (MS *back)(long), int);
long (*MS choose(int))(long);
long negated(long (MS *)(long), int) __attribute__((copy(busy)));

#ifdef CALLEE
static MS long thrice(long n) { return 3 * n; }
long (*MS choose(int n))(long) { return n ? thrice : 0; }
MS long negated(long (MS *back)(long), int n) { return -back(n); }
MS double mixed(int a, double b, char c, float d, long e, float f, double g) { return a + b * c - d + e * f / g; }
MS Large large(float f, Large l, Odd o, Pair p, Large m) { l.words[4] += m.words[1] + o.c + p.y + f; return l; }
MS Pair pair(Pair p, short n) { return (Pair){p.y * n, p.x}; }
MS long double extended(long double x, int n) { return x * n; }
MS __int128 wide(__int128 x, Vector v) { return x * v[3]; }
MS Lone lone(Lone a, Lone b) { return a - b; }
MS Vector vector(Vector v) { return v + v; }
MS float single(_Complex float a, _Complex double b) { return __imag__ a + __imag__ b; }

MS char *sum(const char *kinds, ...) {
    static char text[32];
    __builtin_ms_va_list list, copy;
    double total = 0;
    __builtin_ms_va_start(list, kinds);
    __builtin_ms_va_copy(copy, list);
    for (; *kinds; kinds++) {
        total = 2 * total + (*kinds == 'i' ? __builtin_va_arg(copy, int)
                            : *kinds == 'd' ? __builtin_va_arg(copy, double) : __builtin_va_arg(copy, Pair).y);
    }
    __builtin_ms_va_end(list);
    sprintf(text, "%g", total);
    return text;
}

MS long busy(long (MS *back)(long), int n) {
    char room[n];
    __asm__ volatile("xor %%esi, %%esi; xor %%edi, %%edi; pxor %%xmm6, %%xmm6; pxor %%xmm15, %%xmm15"
                     : : "r"(room) : "rsi", "rdi", "xmm6", "xmm15");
    return back(n);
}
#else
static MS long twice(long n) { return printf("%ld ", n) + 2 * n; }

int main(int argc, char **argv) {
    Mixed *volatile pointer = mixed;
    printf("%g %g\n", mixed(1, 2.5, -3, 4.5f, 5, 6.5f, 8), pointer(7, 6, 5, 4, 3, 2, 1));
    Large l = {{1, 2, 3, 4, 5}}, m = large(100, l, (Odd){1, 2, 3}, (Pair){10, 20}, l);
    Pair p = pair((Pair){1.5, 2.5}, -2);
    printf("%ld %ld %g %g %Lg\n", l.words[4], m.words[4], p.x, p.y, extended(1.25L, 3));
    Vector v = vector((Vector){1, 2, 3, 4});
    printf("%d %ld %g\n", v[2], (long)(wide((__int128)3 << 70, v) >> 64), single(1 + 2.if, 3 + 4.i));
    printf("%ld\n", negated(choose(1), choose(1)(2)));
    printf("%g\n", lone((Lone){5}, (Lone){1.5})[0]);
    puts(sum("dipddi", 1.5, 2, p, 3.25, 4.0, 5));

    // These stay in the registers that only this convention keeps.
    double a = argc, b = a + 1, c = a + 2, d = a + 3, e = a + 4, f = a + 5, g = a + 6, h = a + 7, i = a + 8, j = a + 9;
    long k = argc, q = k + 1, r = k + 2, s = k + 3, t = k + 4, u = k + 5, w = k + 6;
    for (int round = 0; round < 3; round++) {
        long n = busy(twice, round + 1);
        a += j * n, b += a, c += b, d += c, e += d, f += e, g += f, h += g, i += h, j += i;
        k += w * n, q += k, r += q, s += r, t += s, u += t, w += u;
    }
    printf("%g %ld\n", j, w);
}
#endif
