/* What the kernel saves for a signal handler on x86-64 Linux. */
#pragma once

typedef struct {
    uint64_t before_rbp[15];
    const void *frame_pointer;
    uint64_t before_rsp[4];
    uintptr_t stack_pointer, program_counter;
} SignalContext;

/* SA_RESTORER. The kernel insists on it, though a handler that never returns needs none. */
enum { REQUIRED_SIGNAL_FLAGS = 0x04000000 };
