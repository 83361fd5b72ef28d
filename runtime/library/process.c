/* From the entry point to main, and from exit back to the kernel. */
#include "stream.h"

typedef void Initializer(int, char **, char **);
extern Initializer *const __preinit_array_start[], *const __preinit_array_end[];
extern Initializer *const __init_array_start[], *const __init_array_end[];
extern void (*const __fini_array_start[])(void), (*const __fini_array_end[])(void);
int main(int, char **, char **);

static char **environment;
static void (*exit_handlers[1024])(void);
static size_t exit_handler_count, finalizers_run;

typedef struct {
    uint32_t type, flags;
    uint64_t offset, address, physical_address, file_size, memory_size, alignment;
} ProgramHeader;

/* x86-64 reads the canary through the thread pointer instead. */
PUBLIC uintptr_t __stack_chk_guard;

PUBLIC _Noreturn void __stack_chk_fail(void) { __ccomp_fatal("*** stack smashing detected ***: terminated\n"); }

static void set_up_thread(const size_t *auxiliary) {
    enum { AT_PHDR = 3, AT_PHNUM = 5, AT_RANDOM = 25, PT_TLS = 7 };
    const ProgramHeader *headers = NULL;
    size_t count = 0;
    for (; auxiliary[0]; auxiliary += 2) {
        if (auxiliary[0] == AT_PHDR) headers = (const ProgramHeader *)auxiliary[1];
        if (auxiliary[0] == AT_PHNUM) count = auxiliary[1];
        if (auxiliary[0] == AT_RANDOM) __ccomp_copy(&__stack_chk_guard, (const void *)auxiliary[1], sizeof(uintptr_t));
    }
    /* Its first byte is zero, so that a string function neither reads nor rewrites it. */
    __stack_chk_guard &= ~(uintptr_t)0xff;
    ProgramHeader variables = {0};
    for (size_t i = 0; i < count; i++)
        if (headers[i].type == PT_TLS) variables = headers[i];
    size_t alignment = variables.alignment ? variables.alignment : 1;
    void *block = __ccomp_create_thread_block(variables.memory_size, alignment, variables.address % alignment);
    if (!block) __ccomp_fatal("no memory for thread-local variables\n");
    __ccomp_copy(block, (const void *)variables.address, variables.file_size);
}

/* The linker leaves one relocation for each ifunc. Its addend is the function that chooses. */
static void choose_indirect_functions(void) {
    extern const struct {
        void **place;
        uint64_t kind;
        void *(*choose)(void);
    } __rela_iplt_start[] __attribute__((weak)), __rela_iplt_end[] __attribute__((weak));
    for (__auto_type entry = __rela_iplt_start; entry < __rela_iplt_end; entry++) *entry->place = entry->choose();
}

static _Noreturn void end_process(int status) {
    for (;;) system_call(SYS_exit_group, status);
}
EXPORT_AS(end_process, _Exit);

/* The counts move before each call, so that a handler may itself call exit. */
static _Noreturn void finish(int status) {
    size_t finalizers = __fini_array_end - __fini_array_start;
    while (exit_handler_count || finalizers_run < finalizers) {
        if (exit_handler_count) exit_handlers[--exit_handler_count]();
        else __fini_array_start[finalizers - ++finalizers_run]();
    }
    __ccomp_flush_all();
    end_process(status);
}
EXPORT_AS(finish, exit);

/* The kernel leaves argc, argv, the environment and the auxiliary vector on the stack. */
_Noreturn void __ccomp_start(long *stack) {
    int argc = (int)stack[0];
    char **argv = (char **)(stack + 1), **end = environment = argv + argc + 1;
    while (*end) end++;
    set_up_thread((const size_t *)(end + 1));
    choose_indirect_functions();
    for (Initializer *const *f = __preinit_array_start; f < __preinit_array_end; f++) (*f)(argc, argv, environment);
    for (Initializer *const *f = __init_array_start; f < __init_array_end; f++) (*f)(argc, argv, environment);
    finish(main(argc, argv, environment));
}

PUBLIC int atexit(void (*handler)(void)) {
    if (exit_handler_count == sizeof exit_handlers / sizeof *exit_handlers) return -1;
    exit_handlers[exit_handler_count++] = handler;
    return 0;
}

/* The parent may have left the signal ignored or blocked. */
static _Noreturn void raise_abort(void) {
    enum { SIGABRT = 6, SIG_UNBLOCK = 1 };
    uint64_t default_action[4] = {0}, mask = 1 << (SIGABRT - 1);
    system_call(SYS_rt_sigaction, SIGABRT, default_action, NULL, sizeof mask);
    system_call(SYS_rt_sigprocmask, SIG_UNBLOCK, &mask, NULL, sizeof mask);
    long self = system_call(SYS_getpid, 0);
    system_call(SYS_kill, self, SIGABRT);
    end_process(127);
}
EXPORT_AS(raise_abort, abort);

_Noreturn void __ccomp_fatal(const char *message) {
    system_call(SYS_write, 2, message, __ccomp_length(message));
    raise_abort();
}

PUBLIC char *getenv(const char *name) {
    for (char **entry = environment; *entry; entry++) {
        size_t i = 0;
        while (name[i] && name[i] == (*entry)[i]) i++;
        if (i && !name[i] && (*entry)[i] == '=') return *entry + i + 1;
    }
    return NULL;
}

PUBLIC int *__errno_location(void) {
    static int number;
    return &number;
}
