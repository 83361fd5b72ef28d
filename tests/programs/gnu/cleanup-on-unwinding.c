// Cleanups run, innermost first, when a thread exits or is cancelled through their frames.
//@ flags: -fexceptions -pthread
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#define GUARDED(name, value) __attribute__((cleanup(release))) long name = value

struct wide { long words[9]; };
static volatile int depth = 3;

static void release(long *value) { printf("released %ld\n", *value); }
static void handler(void *text) { puts(text); }
static __attribute__((noinline)) long double extended(int leave) { if (leave) pthread_exit(0); return 1.5L; }
static __attribute__((noinline)) struct wide returns_memory(struct wide w, int leave) { extended(leave); return w; }
static long inlined(long value, int leave) { GUARDED(inner, value); return inner + extended(leave); }
static long (*volatile through_pointer)(long, int) = inlined;

static void *loops(void *unused) {
    long sum = 0;
    GUARDED(outer, 100);
    for (int i = 0; i < 5; i++) {
        char row[depth + i];
        GUARDED(each, i);
        row[0] = i;
        sum += inlined(10 + i, 0) + through_pointer(20 + i, i == 2) + row[0];
        outer = sum;
    }
    return unused;
}

static void *recursive(void *level) {
    { GUARDED(ended, -1); }
    GUARDED(own, (long)level);
    struct wide w = returns_memory((struct wide){{own}}, own == depth);
    return recursive((void *)(w.words[0] + 1));
}

static void leave_in_cleanup(long *value) { extended(*value); }

static void *from_cleanup(void *unused) {
    GUARDED(first, 1);
    __attribute__((cleanup(leave_in_cleanup))) long second = 1;
    GUARDED(third, 3);
    return unused;
}

static void *cancelled(void *unused) {
    GUARDED(held, 7);
    pthread_cleanup_push(handler, "popped");
    __asm__ volatile("" : "+r"(held));
    pthread_cancel(pthread_self());
    for (;;) pause();
    pthread_cleanup_pop(0);
    return unused;
}

int main(void) {
    void *(*const threads[])(void *) = {loops, recursive, from_cleanup, cancelled};
    for (int i = 0; i < 4; i++) {
        pthread_t thread;
        void *result;
        pthread_create(&thread, 0, threads[i], 0);
        pthread_join(thread, &result);
        printf("joined %d\n", result == PTHREAD_CANCELED);
    }
    return !__EXCEPTIONS;
}
