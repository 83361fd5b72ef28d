/* The integer functions of <stdlib.h>. */
#include "internal.h"
#include <inttypes.h>

PUBLIC int abs(int n) { return n < 0 ? -(unsigned)n : (unsigned)n; }
static long magnitude(long n) { return n < 0 ? -(unsigned long)n : (unsigned long)n; }
EXPORT_AS(magnitude, labs);
EXPORT_AS(magnitude, imaxabs);
PUBLIC long long llabs(long long n) { return magnitude(n); }

PUBLIC div_t div(int a, int b) { return (div_t){a / b, a % b}; }
PUBLIC ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
PUBLIC lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }

/* The additive generator x[i] = x[i-31] + x[i-3], seeded so that it gives glibc's sequence: a
   program's output should not depend on which runtime was chosen for it. */
enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310 };
static uint32_t history[LONG_LAG];
static unsigned position;
static bool seeded;

static int next_random(void) {
    uint32_t sum = history[(position + SHORT_LAG) % LONG_LAG] += history[position];
    position = (position + 1) % LONG_LAG;
    return sum >> 1;
}

static void seed_random(unsigned seed) {
    int64_t word = (int32_t)(history[0] = seed ? seed : 1);
    for (int i = 1; i < LONG_LAG; i++) history[i] = word = (word * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    position = 0, seeded = true;
    for (int i = 0; i < WARM_UP; i++) next_random();
}
EXPORT_AS(seed_random, srand);

PUBLIC int rand(void) {
    if (!seeded) seed_random(1);
    return next_random();
}
