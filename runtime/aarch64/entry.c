/* The entry point and the thread pointer on AArch64. */
#include "internal.h"

/* Its frame is only the two words of a frame record. */
PUBLIC void _start(void) { __ccomp_start((long *)__builtin_frame_address(0) + 2); }

/* The variables follow two reserved words at the thread pointer. */
void *__ccomp_create_thread_block(size_t size, size_t alignment, size_t skew) {
    enum { RESERVED = 16 };
    static MACHINE_CODE set_thread_pointer[] = {
        0xd51bd040, /* msr tpidr_el0, x0 */
        0xd65f03c0, /* ret */
    };
    char *memory = map_pages(RESERVED + alignment + skew + size);
    if (!memory) return NULL;
    uintptr_t block = align_up((uintptr_t)memory + RESERVED, alignment) + skew;
    ((void (*)(uintptr_t))set_thread_pointer)((block - RESERVED) & -alignment);
    return (void *)block;
}
