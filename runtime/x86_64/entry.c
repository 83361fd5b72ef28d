/* The entry point and the thread pointer on x86-64. */
#include "internal.h"

__asm__(".text\n"
        ".weak _start\n"
        ".type _start, @function\n"
        "_start:\n"
        "    xor %ebp, %ebp\n"
        "    mov %rsp, %rdi\n"
        "    and $-16, %rsp\n"
        "    call __ccomp_start\n"
        ".size _start, . - _start\n");

extern uintptr_t __stack_chk_guard;
static char *thread_block;

/* The variables end at the thread pointer, which points to itself. The sixth word there is the canary. */
void *__ccomp_create_thread_block(size_t size, size_t alignment, size_t skew) {
    enum { ARCH_SET_FS = 0x1002, CANARY = 40 };
    size = align_up(skew + size, alignment) - skew;
    char *memory = map_pages(alignment + skew + size + CANARY + sizeof(uintptr_t));
    if (!memory) return NULL;
    thread_block = (char *)align_up((uintptr_t)memory, alignment) + skew;
    char *thread_pointer = thread_block + size;
    __builtin_memcpy(thread_pointer, &thread_pointer, sizeof thread_pointer);
    __builtin_memcpy(thread_pointer + CANARY, &__stack_chk_guard, sizeof(uintptr_t));
    system_call(SYS_arch_prctl, ARCH_SET_FS, thread_pointer);
    return thread_block;
}

/* Linkers rewrite most calls of this away, but the name must exist. There is only one module. */
PUBLIC void *__tls_get_addr(const size_t *module_and_offset) { return thread_block + module_and_offset[1]; }
