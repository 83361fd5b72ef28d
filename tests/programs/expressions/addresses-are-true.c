// As in gcc, the address of an object that is not weak is known to be true, and small locals of successive blocks differ.
#include "../show.h"

extern int elsewhere[];
_Static_assert((_Bool)elsewhere + (_Bool)puts == 2, "");

int main(void) {
    int local[2];
    _Static_assert((_Bool)local, "");
    volatile unsigned long first, second;
    { int one; first = (unsigned long)&one; }
    { int two; second = (unsigned long)&two; }
    SHOW(first != second);
}
