/* <stdatomic.h>, and the ordinary operators on _Atomic objects of each kind. */
#include <stdatomic.h>
#include "../show.h"

struct pair { short a, b; };

int main(void)
{
    static long cells[4];
    atomic_int n = 5;
    _Atomic unsigned char byte = 250;
    _Atomic double real = 1.5;
    _Atomic(long *) pointer = cells;
    _Atomic struct pair pair = (struct pair){1, 2};
    atomic_flag flag = ATOMIC_FLAG_INIT;
    int expected = 0;
    SHOW(atomic_fetch_add(&n, 3));
    SHOW(atomic_fetch_xor_explicit(&n, 1, memory_order_relaxed));
    SHOW(atomic_exchange(&n, 20));
    SHOW(atomic_compare_exchange_strong(&n, &expected, 1));
    SHOW(expected);
    SHOW(atomic_compare_exchange_strong(&n, &expected, 7));
    SHOW(n *= 3);
    SHOW(n--);
    SHOW(n <<= 2);
    SHOW(byte += 10);
    SHOW_REAL((atomic_store(&real, real * 3), real));
    SHOW((pointer += 2, ++pointer) - cells);
    SHOW(((struct pair)atomic_exchange(&pair, ((struct pair){3, 4}))).b);
    SHOW(atomic_load(&pair).a);
    SHOW(atomic_flag_test_and_set(&flag));
    SHOW(atomic_flag_test_and_set(&flag));
    atomic_flag_clear(&flag);
    atomic_thread_fence(memory_order_seq_cst);
    SHOW(atomic_flag_test_and_set(&flag));
    SHOW(atomic_is_lock_free(&n) + ATOMIC_LLONG_LOCK_FREE + _Alignof(_Atomic struct pair));
    SHOW_TYPE(n);
    return 0;
}
