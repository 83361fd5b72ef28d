/* The __atomic and __sync families on plain objects. */
#include "../show.h"

int main(void)
{
    short narrow = -2;
    unsigned long wide = 1, expected = 1;
    char lock = 0;
    float real = 1, replacement = 2, old;
    SHOW(__atomic_add_fetch(&narrow, 1, __ATOMIC_SEQ_CST));
    SHOW(__atomic_fetch_nand(&narrow, 6, __ATOMIC_ACQ_REL));
    SHOW(__atomic_or_fetch(&narrow, 2, __ATOMIC_RELAXED));
    SHOW(__atomic_compare_exchange_n(&wide, &expected, 1ul << 40, 0, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED));
    SHOW_HEX(__atomic_load_n(&wide, __ATOMIC_ACQUIRE));
    __atomic_exchange(&real, &replacement, &old, __ATOMIC_SEQ_CST);
    SHOW_REAL(old * 10 + real);
    SHOW(__atomic_test_and_set(&lock, __ATOMIC_ACQUIRE));
    __atomic_clear(&lock, __ATOMIC_RELEASE);
    __atomic_store_n(&wide, 12, __ATOMIC_RELEASE);
    SHOW(__sync_fetch_and_sub(&wide, 2));
    SHOW(__sync_and_and_fetch(&wide, 6));
    SHOW(__sync_val_compare_and_swap(&wide, 2, 9));
    SHOW(__sync_bool_compare_and_swap(&wide, 2, 5));
    SHOW(__sync_lock_test_and_set(&lock, 1));
    __sync_lock_release(&lock);
    __sync_synchronize();
    SHOW(wide + lock + __atomic_always_lock_free(8, 0));
    return 0;
}
