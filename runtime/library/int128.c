/* Division of 128-bit integers, under the names that libgcc gives it. */
#include "internal.h"

static uint128 divide(uint128 dividend, uint128 divisor, uint128 *remainder) {
    /* A zero divisor takes this path too, and traps as narrower types do. */
    if (!divisor || !((dividend | divisor) >> 64)) {
        *remainder = (uint64_t)dividend % (uint64_t)divisor;
        return (uint64_t)dividend / (uint64_t)divisor;
    }
    uint128 quotient = 0;
    for (int shift = bit_length(dividend) - bit_length(divisor); shift >= 0; shift--) {
        bool fits = dividend >= divisor << shift;
        dividend -= fits ? divisor << shift : 0;
        quotient = quotient << 1 | fits;
    }
    *remainder = dividend;
    return quotient;
}

static uint128 negated_if(bool negative, uint128 value) { return negative ? -value : value; }

PUBLIC uint128 __udivti3(uint128 a, uint128 b) { return divide(a, b, &a); }

PUBLIC uint128 __umodti3(uint128 a, uint128 b) {
    divide(a, b, &a);
    return a;
}

PUBLIC __int128 __divti3(__int128 a, __int128 b) {
    return negated_if((a < 0) != (b < 0), __udivti3(negated_if(a < 0, a), negated_if(b < 0, b)));
}

PUBLIC __int128 __modti3(__int128 a, __int128 b) {
    return negated_if(a < 0, __umodti3(negated_if(a < 0, a), negated_if(b < 0, b)));
}
