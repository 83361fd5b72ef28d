/* _BitInt wraps at its own width and is never promoted. */
//@ flags: -std=c23
#include <assert.h>

#define HAS_TYPE(value, type) _Generic(value, type: 1, default: 0)

static_assert(sizeof(_BitInt(7)) == 1 && sizeof(_BitInt(17)) == 4 && sizeof(_BitInt(65)) == 16);
static_assert(HAS_TYPE(3wb, _BitInt(3)) && HAS_TYPE(255uwb, unsigned _BitInt(8)));

static unsigned _BitInt(100) square(unsigned _BitInt(100) x) { return x * x; }

int main(void)
{
    volatile unsigned _BitInt(4) nibble = 15, two = 2;
    volatile _BitInt(12) negative = -2000;
    static_assert(HAS_TYPE(nibble + two, unsigned _BitInt(4)) && HAS_TYPE(nibble + 1, int));
    static_assert(HAS_TYPE(nibble * negative, _BitInt(12)));
    assert(nibble + two == 1 && nibble + 2 == 17 && -two == 14 && ~two == 13 && nibble << 1 == 14);
    assert(negative / two == -1000 && negative >> 4 == -125 && (_BitInt(5))negative == -16);
    assert(++nibble == 0 && (double)negative == -2000.0);
    assert(square((1ull << 50) + 1) == (1ull << 51) + 1);
    assert(square(1ull << 49) >> 90 == 256);
}
