/* System calls on x86-64 Linux. */
#pragma once

enum { PAGE = 4096 };

enum {
    SYS_read = 0,
    SYS_write = 1,
    SYS_close = 3,
    SYS_lseek = 8,
    SYS_mmap = 9,
    SYS_mprotect = 10,
    SYS_munmap = 11,
    SYS_rt_sigaction = 13,
    SYS_rt_sigprocmask = 14,
    SYS_ioctl = 16,
    SYS_sched_yield = 24,
    SYS_mremap = 25,
    SYS_madvise = 28,
    SYS_getpid = 39,
    SYS_kill = 62,
    SYS_sigaltstack = 131,
    SYS_arch_prctl = 158,
    SYS_clock_gettime = 228,
    SYS_exit_group = 231,
    SYS_openat = 257,
    SYS_unlinkat = 263,
    SYS_renameat = 264,
};

/* Gives the negated error number on failure. */
static inline long machine_syscall(long number, long a, long b, long c, long d, long e, long f) {
    register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
}
