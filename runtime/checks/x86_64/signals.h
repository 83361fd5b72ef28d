/* What the kernel takes and gives for a signal on x86-64 Linux. */
#pragma once

typedef struct {
    int signal, error, code;
    uintptr_t address;
} FaultInformation;

/* SI_KERNEL: the address was not even of the right form. */
enum { FAULT_WITHOUT_ADDRESS = 0x80 };

typedef struct {
    uint64_t before_rbp[15];
    const void *frame_pointer;
    uint64_t before_rsp[4];
    uintptr_t stack_pointer, program_counter;
} SignalContext;

typedef struct {
    void (*handler)(int, const FaultInformation *, const SignalContext *);
    uint64_t flags;
    void (*restorer)(void);
    uint64_t mask;
} SignalAction;

/* SA_RESTORER. The kernel insists on it, though a handler that never returns needs none. */
enum { REQUIRED_SIGNAL_FLAGS = 0x04000000 };
