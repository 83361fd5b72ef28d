/* A volatile object is read anew each time, so a signal handler's store is seen. */
//@ stdout: ticked
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>

static volatile sig_atomic_t ticks;
static void tick(int signal) { ticks = signal; }

int main(void)
{
    signal(SIGALRM, tick);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 2000}, 0);
    while (!ticks)
        ;
    puts("ticked");
    return 0;
}
