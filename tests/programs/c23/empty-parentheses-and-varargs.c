/* () means (void), a function may have only variable arguments, and {} zeroes a scalar or a VLA. */
//@ flags: -std=c23
#include <assert.h>
#include <stdarg.h>

static int none() { return 1; }
static_assert(_Generic(none, int (*)(int): false, default: true));

static int add(...)
{
    va_list list;
    va_start(list);
    int sum = va_arg(list, int);
    sum += va_arg(list, double);
    va_end(list);
    return sum;
}

int main()
{
    assert(add(1, 2.0) == 3);
    for (int round = {}; round < 2; round++) {
        int values[none() + 9] = {};
        assert(values[9] == 0);
        values[9] = 1;
    }
}
