/* The heap. A block is one header word and then the caller's bytes, which start on a multiple of 16.

   Blocks up to a megabyte come in size classes, cut from shared mappings and recycled through one
   free list a class, so allocating and freeing take a few instructions. A larger block is a mapping
   of its own, which grows without copying and goes back to the kernel when freed. */
#include "internal.h"

enum { HEADER = sizeof(size_t), ALIGNMENT = 16, LARGEST_CLASS = 1 << 20, ARENA = 8 << 20 };

/* A header is a size, with one of these in its low bits. The size of an INNER header, which precedes
   an over-aligned pointer, is the distance back to the real block. */
enum { IN_CLASS = 0x9, FREED = 0x6, MAPPED = 0xa, INNER = 0xc, KIND_MASK = 0xf };

static void *free_lists[64];
static char *arena_next, *arena_end;

static size_t *header(void *block) { return (size_t *)block - 1; }
static size_t kind(void *block) { return *header(block) & KIND_MASK; }
static size_t size_field(void *block) { return *header(block) & ~(size_t)KIND_MASK; }

/* Classes step by 16 bytes up to 128, and then four to each doubling. */
static int step_shift(size_t total) { return total <= 128 ? 4 : bit_length(total - 1) - 3; }

static void **free_list(size_t total) {
    int shift = step_shift(total);
    return &free_lists[4 * (shift - 4) + ((total - 1) >> shift)];
}

static void *out_of_memory(void) {
    errno = ENOMEM;
    return NULL;
}

static void *label(char *block, size_t size, size_t kind) {
    *header(block) = size | kind;
    return block;
}

static void *allocate(size_t size) {
    if (size > PTRDIFF_MAX) return out_of_memory();
    if (size + HEADER > LARGEST_CLASS) {
        size_t length = align_up(size + ALIGNMENT, PAGE);
        char *pages = map_pages(length);
        return pages ? label(pages + ALIGNMENT, length, MAPPED) : NULL;
    }
    size_t total = align_up(size + HEADER, (size_t)1 << step_shift(size + HEADER));
    void **list = free_list(total), *block = *list;
    if (block) {
        *list = *(void **)block;
        return label(block, total, IN_CLASS);
    }
    if ((size_t)(arena_end - arena_next) < total) {
        char *pages = map_pages(ARENA);
        if (!pages) return NULL;
        arena_next = pages + ALIGNMENT, arena_end = pages + ARENA;
    }
    arena_next += total;
    return label(arena_next - total, total, IN_CLASS);
}
EXPORT_AS(allocate, malloc);

static size_t capacity(void *block) {
    switch (kind(block)) {
    case IN_CLASS: return size_field(block) - HEADER;
    case MAPPED: return size_field(block) - ALIGNMENT;
    case INNER: return capacity((char *)block - size_field(block)) - size_field(block);
    default: __ccomp_fatal("realloc(): the pointer is not that of an allocated block\n");
    }
}

static void release(void *block) {
    if (!block) return;
    size_t size = size_field(block);
    switch (kind(block)) {
    case IN_CLASS:
        *(void **)block = *free_list(size);
        *free_list(size) = label(block, size, FREED);
        break;
    case MAPPED: system_call(SYS_munmap, (char *)block - ALIGNMENT, size); break;
    case INNER: release((char *)label(block, size, FREED) - size); break;
    case FREED: __ccomp_fatal("free(): the block was already freed\n");
    default: __ccomp_fatal("free(): the pointer is not that of an allocated block\n");
    }
}
EXPORT_AS(release, free);

PUBLIC void *calloc(size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size)) return out_of_memory();
    void *block = allocate(size);
    return block && kind(block) != MAPPED ? __ccomp_fill(block, 0, size) : block;
}

PUBLIC void *realloc(void *block, size_t size) {
    if (!block) return allocate(size);
    if (size > PTRDIFF_MAX) return out_of_memory();
    size_t old_size = capacity(block);
    if (size && size <= old_size && size >= old_size / 2) return block;
    if (kind(block) == MAPPED && size > LARGEST_CLASS) {
        enum { MREMAP_MAYMOVE = 1 };
        size_t length = align_up(size + ALIGNMENT, PAGE);
        long pages = system_call(SYS_mremap, (char *)block - ALIGNMENT, size_field(block), length, MREMAP_MAYMOVE);
        return pages == -1 ? out_of_memory() : label((char *)pages + ALIGNMENT, length, MAPPED);
    }
    void *moved = NULL;
    if (size) {
        if (!(moved = allocate(size))) return NULL;
        __ccomp_copy(moved, block, smaller(size, old_size));
    }
    release(block);
    return moved;
}

PUBLIC void *aligned_alloc(size_t alignment, size_t size) {
    if (!alignment || alignment & (alignment - 1)) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment <= ALIGNMENT) return allocate(size);
    if (__builtin_add_overflow(size, alignment, &size)) return out_of_memory();
    char *block = allocate(size), *aligned = (char *)align_up((uintptr_t)block, alignment);
    return aligned == block ? block : label(aligned, aligned - block, INNER);
}
