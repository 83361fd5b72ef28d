/* Atomic updates are never lost, a spin lock guards plain data, and each thread has its own thread-locals. */
//@ flags: -pthread
#include <stdatomic.h>
#include <threads.h>
#include "../show.h"

enum { THREADS = 4, STEPS = 20000 };

static atomic_long counter;
static atomic_flag lock = ATOMIC_FLAG_INIT;
static long guarded;
_Thread_local int own = 100;
static __thread char zeroed[64];

static int work(void *unused)
{
    static thread_local int calls;
    for (int i = 0; i < STEPS; i++) {
        counter += 2;
        counter--;
        own++, zeroed[63] = 1;
        while (atomic_flag_test_and_set_explicit(&lock, memory_order_acquire))
            thrd_yield();
        guarded++;
        atomic_flag_clear_explicit(&lock, memory_order_release);
    }
    return own + ++calls + (unused == &own);
}

int main(void)
{
    thrd_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        thrd_create(&threads[i], work, &own);
    for (int i = 0, result; i < THREADS; i++) {
        thrd_join(threads[i], &result);
        SHOW(result);
    }
    SHOW(counter);
    SHOW(guarded);
    SHOW(own + zeroed[63]);
    return 0;
}
