// Thread-local variables lie at one distance from the thread pointer in every thread.
//@ flags: -pthread
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

static __thread int counter = 5;
__thread long named __attribute__((tls_model("global-dynamic"))) = 7;

struct view {
    uintptr_t pointer, counter, named;
};

static void *look(void *out) {
    uintptr_t pointer = (uintptr_t)__builtin_thread_pointer();
    *(struct view *)out = (struct view){pointer, (uintptr_t)&counter - pointer, (uintptr_t)&named - pointer};
    printf("%d %ld\n", counter++, named++);
    return NULL;
}

int main(void) {
    struct view own, other;
    pthread_t thread;
    look(&own);
    if (pthread_create(&thread, NULL, look, &other) || pthread_join(thread, NULL)) return 1;
    printf("%d %d %d\n", own.pointer != other.pointer, own.counter == other.counter, own.named == other.named);
}
