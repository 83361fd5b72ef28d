/* longjmp releases the arrays of the frames that it leaves: the total here is far more than any stack. */
//@ stdout: 20000
#include <setjmp.h>
#include <stdio.h>

static jmp_buf retry;
static volatile int attempts, size = 1 << 16;

static void fail(void)
{
    volatile char scratch[size];
    scratch[0] = scratch[size - 1] = 1;
    attempts += scratch[0];
    longjmp(retry, 1);
}

int main(void)
{
    setjmp(retry);
    if (attempts < 20000)
        fail();
    printf("%d\n", attempts);
    return 0;
}
