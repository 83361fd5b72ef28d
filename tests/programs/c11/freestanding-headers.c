/* The headers that come with the compiler describe the target. */
#include <float.h>
#include <iso646.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include "../show.h"

static noreturn void finish(bool ok) { exit(not ok); }

int main(void)
{
    SHOW(CHAR_BIT + SCHAR_MIN + USHRT_MAX);
    SHOW(LLONG_MIN);
    SHOW_TYPE(UINT_MAX);
    SHOW_TYPE(INT64_C(1));
    SHOW_TYPE((size_t)0);
    SHOW_TYPE((ptrdiff_t)0);
    SHOW_TYPE((int_fast16_t)0);
    SHOW_TYPE(NULL);
    SHOW_HEX(SIZE_MAX xor UINT32_MAX);
    SHOW_REAL(DBL_MAX);
    SHOW_REAL(FLT_EPSILON);
    SHOW_LONG_REAL(LDBL_MIN);
    SHOW(DECIMAL_DIG + LDBL_MAX_10_EXP + FLT_RADIX);
    finish(true and not false);
}
