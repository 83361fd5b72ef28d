/* What every part of the runtime shares. The runtime is for programs with one thread. */
#pragma once

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "machine.h"

/* Standard names are weak, because programs define their own `strlen` or `abs`. For the same reason
   the runtime reaches its basic functions by names that begin with __ccomp. */
#define PUBLIC __attribute__((weak))
#define EXPORT_AS(function, name) extern __typeof__(name) name __attribute__((weak, alias(#function)))

typedef unsigned __int128 uint128;

void *__ccomp_copy(void *to, const void *from, size_t size);
void *__ccomp_fill(void *to, int byte, size_t size);
void *__ccomp_find(const void *bytes, int byte, size_t size);
size_t __ccomp_length(const char *text);
/* Installs the main thread's storage, and gives the place of its variables. A linker may start
   them `skew` bytes past a multiple of the alignment. */
void *__ccomp_create_thread_block(size_t size, size_t alignment, size_t skew);
_Noreturn void __ccomp_start(long *stack);
_Noreturn void __ccomp_fatal(const char *message);

#define system_call(...) system_call_padded(__VA_ARGS__, 0, 0, 0, 0, 0, 0)
#define system_call_padded(number, a, b, c, d, e, f, ...) \
    checked(machine_syscall(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f)))

/* Turns the kernel's way of failing into -1 and errno. */
static inline long checked(long result) {
    if (result >= 0 || result < -4095) return result;
    errno = (int)-result;
    return -1;
}

/* Zeroed memory, or null. */
static inline void *map_pages(size_t size) {
    enum { READ_WRITE = 3, PRIVATE_ANONYMOUS = 0x22 };
    long address = system_call(SYS_mmap, 0, size, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
    return address == -1 ? NULL : (void *)address;
}

static inline size_t align_up(size_t value, size_t alignment) { return (value + alignment - 1) & -alignment; }
static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static inline int bit_length(uint128 value) {
    uint64_t high = value >> 64, low = value;
    return high ? 128 - __builtin_clzl(high) : low ? 64 - __builtin_clzl(low) : 0;
}

static inline bool is_digit(int c) { return (unsigned)c - '0' < 10; }
static inline bool is_letter(int c) { return ((unsigned)c | 32) - 'a' < 26; }
static inline bool is_space(int c) { return c == ' ' || (unsigned)c - '\t' < 5; }

/* 36 or more for what is not a digit in any base. */
static inline int digit_value(int c) { return is_digit(c) ? c - '0' : is_letter(c) ? (c | 32) - 'a' + 10 : 36; }
