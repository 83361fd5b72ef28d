/* __VA_OPT__, #elifdef and #elifndef. */
//@ flags: -std=c2x
#include <stdio.h>

#define TEXT(...) #__VA_ARGS__
#define EXPAND(...) puts(TEXT(__VA_ARGS__))
#define NOTHING
#define CALL(f, ...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define GLUE(a, ...) a ## __VA_OPT__(_with a) ## end
#define QUOTE(...) #__VA_OPT__(got __VA_ARGS__)

int main(void)
{
    EXPAND(CALL(f, 1, 2));
    printf("%s\n", QUOTE(NOTHING));
    printf("%s\n", QUOTE(a, b));
    EXPAND(GLUE(x) GLUE(x, 1) GLUE(x, NOTHING));
#ifdef ABSENT
#elifdef ALSO_ABSENT
#elifndef NOTHING
#elifdef NOTHING
    puts("fourth");
#else
#error an earlier group was true
#endif
}
