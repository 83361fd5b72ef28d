/* System calls on AArch64 Linux. */
#pragma once

#include <stdint.h>

/* The largest that a kernel may be built with. */
enum { PAGE = 65536 };

enum {
    SYS_ioctl = 29,
    SYS_unlinkat = 35,
    SYS_renameat = 38,
    SYS_openat = 56,
    SYS_close = 57,
    SYS_lseek = 62,
    SYS_read = 63,
    SYS_write = 64,
    SYS_exit_group = 94,
    SYS_clock_gettime = 113,
    SYS_sched_yield = 124,
    SYS_kill = 129,
    SYS_sigaltstack = 132,
    SYS_rt_sigaction = 134,
    SYS_rt_sigprocmask = 135,
    SYS_getpid = 172,
    SYS_munmap = 215,
    SYS_mremap = 216,
    SYS_mmap = 222,
    SYS_mprotect = 226,
    SYS_madvise = 233,
};

/* Instructions are written as numbers, so that ccomp can build this runtime where there is no assembler. */
#define MACHINE_CODE __attribute__((section(".text.machine"))) const uint32_t

/* Gives the negated error number on failure. */
static inline long machine_syscall(long number, long a, long b, long c, long d, long e, long f) {
    static MACHINE_CODE code[] = {
        0xaa0603e8, /* mov x8, x6 */
        0xd4000001, /* svc 0 */
        0xd65f03c0, /* ret */
    };
    return ((long (*)(long, long, long, long, long, long, long))code)(a, b, c, d, e, f, number);
}
