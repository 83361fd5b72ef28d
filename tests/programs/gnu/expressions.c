/* Statement expressions, typeof, __auto_type, ?: and arithmetic on void pointers. */
#include "../show.h"

#define MAX(a, b) ({ __auto_type left = (a); typeof(b) right = (b); left > right ? left : right; })
#define FIND(array, wanted) ({ \
    __label__ found; \
    int at = 0; \
    for (; at < (int)(sizeof array / sizeof *array); at++) \
        if (array[at] == (wanted)) \
            goto found; \
    at = -1; \
    found: at; \
})

union number { int whole; double real; };

int main(void)
{
    int n = 3, values[] = {4, 5, 6};
    void *bytes = values;
    SHOW(MAX(n++, 2));
    SHOW_REAL(MAX(n, 4.5));
    SHOW(FIND(values, 6) * 10 + FIND(values, 7));
    SHOW(n++ ?: 9);
    SHOW((n - 5) ?: 9);
    SHOW(*(int *)(bytes + 2 * sizeof(int)) + sizeof(void));
    SHOW(({ struct { int a, b; } pair = {1, 2}; pair; }).b);
    SHOW_REAL(((union number)2.5).real);
    SHOW(__extension__ __alignof__(values) + __alignof__(long long));
    SHOW_TEXT(__FUNCTION__);
    return 0;
}
