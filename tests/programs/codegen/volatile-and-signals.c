// Volatile reads are not merged or dropped, and volatile writes happen in time for a signal handler.
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/time.h>

static volatile sig_atomic_t rang;
static sigjmp_buf back;

static void ring(int signal) { rang = signal; }
static void fault(int signal) { siglongjmp(back, signal); }

static volatile int progress;

static void read_and_drop(volatile int *unmapped) {
    progress = 1;
    *unmapped;
    progress = 2;
}

int main(void) {
    signal(SIGALRM, ring);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 2000}, 0);
    while (!rang) {}
    puts("rang");

    signal(SIGSEGV, fault);
    if (!sigsetjmp(back, 1)) read_and_drop(mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    printf("%d\n", progress);
}
