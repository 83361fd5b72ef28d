/* <stdckdint.h> computes exactly, stores the wrapped result, and says whether it fitted. */
//@ flags: -std=c23
#include <assert.h>
#include <limits.h>
#include <stdckdint.h>

int main(void)
{
    volatile int most = INT_MAX;
    int result;
    unsigned char byte;
    long wide;
    assert(ckd_add(&result, most, 1) && result == INT_MIN);
    assert(!ckd_add(&wide, most, 1) && wide == 2147483648);
    assert(ckd_sub(&byte, 1u, 2) && byte == 255);
    assert(!ckd_sub(&result, 1u, 2u) && result == -1);
    assert(ckd_mul(&wide, ULONG_MAX, -1) && wide == 1);
}
