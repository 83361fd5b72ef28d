// __builtin_ia32_pause is a compiler barrier, so a loop that waits with it sees another thread's store.
//@ flags: -pthread
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
static int ready;
static void *produce(void *unused) {
    usleep(20000);
    ready = 1;
    return unused;
}
int main(void) {
    pthread_t thread;
    alarm(3);
    pthread_create(&thread, NULL, produce, NULL);
    while (!ready)
        __builtin_ia32_pause();
    puts("ready");
}
