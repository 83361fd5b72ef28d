/* Aligned memory. */
#ifndef _MM_MALLOC_H_INCLUDED
#define _MM_MALLOC_H_INCLUDED

#include <stdlib.h>

/* The name is not declared before C11, and the program may have one of its own. */
extern void *__ccomp_aligned_alloc(size_t, size_t) __asm__("aligned_alloc");

static __inline__ void *_mm_malloc(size_t __size, size_t __alignment) {
    size_t __least = __alignment < sizeof(void *) ? sizeof(void *) : __alignment;
    return __alignment & (__alignment - 1) ? 0 : __ccomp_aligned_alloc(__least, __size);
}

static __inline__ void _mm_free(void *__memory) { free(__memory); }

#endif
