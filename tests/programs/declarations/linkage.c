/* Tentative definitions, static locals, block-scope extern and inline definitions across two files. */
//@ sources: linkage-other.c
#include "../show.h"

int tentative;
int tentative;
int completed_later[];
int completed_later[3] = {1, 2, 3};
static int private = 1;
extern int private;
int other_private(void);

inline int shared_inline(int x) { return x + 1; }
int (*other_address(void))(int);

static int next(void) { static int counter = 10; return counter++; }

int main(void)
{
    int shared = 0;
    {
        extern int shared;
        SHOW(shared);
    }
    SHOW(shared + tentative + sizeof completed_later);
    SHOW(private * 10 + other_private());
    SHOW((next(), next()));
    SHOW(shared_inline(1));
    SHOW(other_address() == shared_inline);
    SHOW_TEXT(__func__);
    return 0;
}
