// __atomic_is_lock_free, unlike __atomic_always_lock_free, takes a size that is known only at run time.
//@ flags: -latomic
#include <stdio.h>
int main(void) {
    volatile unsigned long size = 4;
    int object = 0;
    printf("%d\n", __atomic_is_lock_free(size, &object));
}
