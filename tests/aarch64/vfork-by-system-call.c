// The child of a `vfork` overwrites whatever lies below the frame that it shares with its parent.
#include <signal.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static __attribute__((noinline)) void scribble(void) {
    volatile long words[32];
    for (int i = 0; i < 32; i++) words[i] = -1;
    _exit(7);
}

int main(void) {
    enum { CLONE_VM = 0x100, CLONE_VFORK = 0x4000 };
    register long number __asm__("x8") = SYS_clone, result __asm__("x0") = CLONE_VM | CLONE_VFORK | SIGCHLD;
    register long stack __asm__("x1") = 0;
    __asm__ volatile("svc 0" : "+r"(result) : "r"(number), "r"(stack) : "memory");
    if (result == 0) scribble();
    int status;
    wait(&status);
    return WEXITSTATUS(status) != 7;
}
