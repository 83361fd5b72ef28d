/* More values than registers live across calls, round a loop that swaps them, and across alloca. */
#include "../show.h"

static volatile int calls;

__attribute__((noinline)) static long mix(long a, int b, int c, int d, int e, int f, int g, unsigned h, short i)
{
    calls++;
    return (a + b + c + d + e + f) % 1009 + g + h % 7 + i;
}

#define EACH(x) x(a) x(b) x(c) x(d) x(e) x(f) x(g) x(h) x(i) x(j) x(k) x(l) x(m) x(n) x(o) x(p) x(q) x(r)
#define DECLARE(name) long name = seed = seed * 31 % 10007;
#define ADD(name) total = total * 3 % 1000003 + name;

#define DEFINE(function, each_round)                                                         \
    static long function(long seed, int rounds)                                              \
    {                                                                                        \
        EACH(DECLARE)                                                                        \
        double real = seed;                                                                  \
        long total = 0, table[4] = {1, 2, 3, 4};                                             \
        for (int round = 0; round < rounds; round++) {                                       \
            each_round;                                                                      \
            long first = a;                                                                  \
            a = b, b = c, c = first;                                                         \
            switch (round % 5) {                                                             \
            case 0: d += mix(e, f, g, h, i, j, -round, -round, -3); break;                   \
            case 1: k ^= l << (round & 3); real /= 2; break;                                 \
            case 2: m = mix(n, o, p, q, r, a, -1, -1, round) / (round + 1); /* fall through */ \
            case 3: table[round & 3] += e, real += o; break;                                 \
            default: first = q, q = r, r = first + table[2];                                 \
            }                                                                                \
        }                                                                                    \
        EACH(ADD)                                                                            \
        return total + (long)real + table[0];                                                \
    }

DEFINE(in_fixed_frame, (void)0)
DEFINE(in_moving_frame, *(volatile long *)__builtin_alloca(8 + round) = table[1]++)

int main(void)
{
    SHOW(in_fixed_frame(OPAQUE(long, 17), OPAQUE(int, 0)));
    SHOW(in_fixed_frame(OPAQUE(long, 17), OPAQUE(int, 103)));
    SHOW(in_moving_frame(OPAQUE(long, 17), OPAQUE(int, 103)));
    SHOW(calls);
}
