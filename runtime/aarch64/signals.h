/* What the kernel saves for a signal handler on AArch64 Linux. */
#pragma once

typedef struct {
    uint64_t before_x0[23], before_x29[29];
    const void *frame_pointer;
    uintptr_t link_register, stack_pointer, program_counter;
} SignalContext;

enum { REQUIRED_SIGNAL_FLAGS = 0 };
