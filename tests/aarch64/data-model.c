/* Where AAPCS64's types differ from those of x86-64. */
#include <stdarg.h>
#include <stddef.h>

#include "../programs/show.h"

struct unnamed { char c; long : 3; };
struct zero_width { char c; int : 0; char d; } __attribute__((packed));
typedef int wide_vector __attribute__((vector_size(32)));

/* The callee gets a copy, so the caller's list does not move. */
static int first(va_list list) { return va_arg(list, int); }

static int twice_the_first(int count, ...) {
    va_list list;
    va_start(list, count);
    int sum = first(list) + first(list);
    va_end(list);
    return sum;
}

int main(void) {
    SHOW((char)-1);
    SHOW((wchar_t)-1);
    SHOW(__LDBL_MANT_DIG__);
    SHOW(sizeof(va_list));
    SHOW(_Alignof(struct unnamed));
    SHOW(sizeof(struct zero_width));
    SHOW(_Alignof(wide_vector));
    SHOW(twice_the_first(2, 21, 5));
}
