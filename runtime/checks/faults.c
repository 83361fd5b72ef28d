/* Turns a segmentation fault into a report. That is how a stack overflow is caught, at no cost before it. */
#include "checks.h"
#include "signals.h"

typedef struct {
    int signal, error, code;
    uintptr_t address;
} FaultInformation;

/* SI_KERNEL: the address was not even of the right form. */
enum { FAULT_WITHOUT_ADDRESS = 0x80 };

typedef struct {
    void (*handler)(int, const FaultInformation *, const SignalContext *);
    uint64_t flags;
    void (*restorer)(void);
    uint64_t mask;
} SignalAction;

enum { SIGSEGV = 11, HANDLER_STACK = 256 << 10 };

/* How far from the stack pointer a frame may reach for its next page, and how far a library's frames are searched. */
enum { STACK_REACH = 256 << 10 };

static bool is_mapped(uintptr_t address) {
    enum { MADV_NORMAL };
    return machine_syscall(SYS_madvise, address & -PAGE, PAGE, MADV_NORMAL, 0, 0, 0) == 0;
}

/* The first word from `word` on that is the return address of a call in checked code. */
static const uintptr_t *next_return_address(const uintptr_t *word) {
    bool can_read = is_mapped((uintptr_t)word);
    for (const uintptr_t *end = word + STACK_REACH / sizeof *word; word < end; word++) {
        if ((uintptr_t)word % PAGE == 0) can_read = is_mapped((uintptr_t)word);
        const Place *place = can_read ? __ccomp_site(*word - 1).place : NULL;
        if (place && place->is_call) return word;
    }
    return NULL;
}

/* Unchecked code need not keep a frame pointer, so the stack is searched. An old word could mislead this. */
static Point guess_caller(uintptr_t stack_pointer) {
    const uintptr_t *call = next_return_address((const uintptr_t *)stack_pointer);
    if (!call) return (Point){0};
    for (const uintptr_t *word = call; (word = next_return_address(word + 1));) {
        const Frame *frame = (const Frame *)(word - 1);
        if (frame->caller > frame && is_mapped((uintptr_t)frame->caller)) return (Point){*call - 1, frame};
    }
    return (Point){*call - 1, NULL};
}

static void on_fault(int signal, const FaultInformation *fault, const SignalContext *context) {
    if (fault->code <= 0) {
        /* Somebody sent it. */
        system_call(SYS_rt_sigaction, signal, &(SignalAction){0}, NULL, sizeof(uint64_t));
        system_call(SYS_kill, system_call(SYS_getpid, 0), signal);
    }
    if (state.is_reporting) stop_program();
    Point where = {context->program_counter, context->frame_pointer};
    bool is_checked = __ccomp_site(where.code).place;
    if (!is_checked) where = guess_caller(context->stack_pointer);
    __ccomp_begin_report(where);
    if (fault->address - context->stack_pointer + STACK_REACH < 2 * STACK_REACH) {
        __ccomp_say("stack overflow\n");
    } else {
        __ccomp_say("access ");
        if (fault->code == FAULT_WITHOUT_ADDRESS) __ccomp_say("at an invalid address\n");
        else if (fault->address < NULL_PAGES) __ccomp_say("through a null pointer, at address 0x%lx\n", fault->address);
        else if (!__ccomp_describe_heap_access(fault->address, 1)) {
            __ccomp_say("at the %s address 0x%lx\n", is_mapped(fault->address) ? "protected" : "invalid", fault->address);
        }
    }
    if (!is_checked && where.code) __ccomp_say("  this happened in code that is not checked, so the places are a best guess\n");
    __ccomp_end_report(where);
}

void __ccomp_catch_faults(void) {
    enum { SA_SIGINFO = 4, SA_ONSTACK = 0x08000000, SA_NODEFER = 0x40000000 };
    SignalAction earlier, action = {on_fault, SA_SIGINFO | SA_ONSTACK | SA_NODEFER | REQUIRED_SIGNAL_FLAGS};
    if (system_call(SYS_rt_sigaction, SIGSEGV, NULL, &earlier, sizeof earlier.mask) || earlier.handler) return;
    struct {
        void *start;
        int flags;
        size_t size;
    } stack = {map_pages(HANDLER_STACK), 0, HANDLER_STACK};
    if (stack.start) system_call(SYS_sigaltstack, &stack, NULL);
    system_call(SYS_rt_sigaction, SIGSEGV, &action, NULL, sizeof action.mask);
}
