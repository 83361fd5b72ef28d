/* #if computes in the widest types, skips what it need not evaluate, and false groups may hold anything. */
#include <stdio.h>

#define ZERO 0
#define EMPTY
#define AT_LEAST(major, minor) (4 * 100 + 2 >= (major) * 100 + (minor))

int main(void)
{
#if -1 < 0 && !(-1 < 0u) && (1 ? -1 : 0u) > 0
    puts("signedness");
#endif
#if 0x7fffffff + 1 > 0 && 1 << 40 == 0x10000000000 && ~0u == 18446744073709551615u
    puts("width");
#endif
#if ZERO && 1 / ZERO
#elif 1 || 1 % 0
    puts("short circuit");
#elif 1 / 0
#endif
#if defined ZERO && defined(EMPTY) && !defined unknown && unknown == 0 && AT_LEAST(4, 1) EMPTY
    puts("names");
#endif
#if 'a' == 97 && '\n' == 10 && -7 / 2 == -3 && -7 % 2 == -1 && (6 & 3 | 8 ^ 1) == 11
    puts("operators");
#endif
#if 0
#nonsense @ 1.2.3
#if garbage (
#else
#error never
#endif
/*
#else
*/
"/*"
#else
    puts("skipping");
#endif
#undef ZERO
#
  /* before */ # /* between */ ifndef ZERO
    puts("undefined");
#endif
    return 0;
}
