/* Under gnu89, `inline` gives an external definition and `extern inline` gives none. */
//@ flags: -std=gnu89
//@ sources: gnu89-inline-other.c
//@ stdout: 1 2
#include <stdio.h>

inline int exported(void) { return 1; }
extern inline int borrowed(void) { return 2; }
int call_exported(void);

int main(void)
{
    printf("%d %d\n", call_exported(), borrowed());
    return 0;
}
