/* A name is a type or an object by the nearest declaration, from the end of its declarator. */
#include "../show.h"

typedef char T;
typedef char T;
struct T { T T; unsigned : 2; const T other; };

static int parameter(int T) { return T * T; }
static int prototype(int (T));
static int prototype(int function(T)) { return function == 0; }

int main(void)
{
    T a = 1;
    {
        long T = sizeof(T), b = (T) - 1;
        SHOW(T * 10 + b);
    }
    T *p = &a;
    {
        typedef T T[4];
        SHOW(sizeof(T));
    }
    for (int T = 0; T < 1; T++)
        if (T)
            ;
    T c = (T) - 1;
    {
        enum { T = sizeof(T) + 5, U = T + 1 };
        SHOW(U);
    }
    if (sizeof(enum { T = 9 }))
        SHOW(T);
    goto T;
T:
    SHOW(parameter(3) + prototype(0) + *p + c + sizeof(struct T));
    return 0;
}
