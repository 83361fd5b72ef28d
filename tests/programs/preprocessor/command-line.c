/* -D and -U apply in order. */
//@ flags: -DPLAIN -D VALUE=2+3 -DEMPTY= '-DSQUARE(x)=x*x' '-DTEXT="a b"' -DGONE -UGONE -UBACK -DBACK=4
#include "../show.h"

int main(void)
{
    SHOW(PLAIN);
    SHOW(SQUARE(VALUE) EMPTY);
    SHOW_TEXT(TEXT);
    SHOW(BACK);
#ifdef GONE
#error GONE should be undefined
#endif
    return 0;
}
