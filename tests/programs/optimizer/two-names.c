// Globals are taken to be apart, but not when this file gives one of them two names.
#include <assert.h>

int first asm("shared_symbol") = 1;
extern int shared_symbol;
int second;
extern int other_name __attribute__((alias("second")));

int main(void) {
    first = 2;
    shared_symbol = 3;
    second = 4;
    other_name = 5;
    assert(first == 3 && second == 5);
}
