/* Allocating and freeing, under the C library's names. */
#include "heap.h"

/* A freed block is used again once this much more has been freed. A large one counts as LARGE. */
enum { QUARANTINE = 16 << 20 };
enum { LEAST_ALIGNMENT = 16, PROT_NONE = 0, PROT_READ_WRITE = 3 };

typedef unsigned char Chunk __attribute__((vector_size(16), aligned(1), may_alias));

static inline void fill(void *start, unsigned char byte, size_t size) {
    unsigned char *to = start;
    if (size < sizeof(Chunk)) {
        while (size) to[--size] = byte;
        return;
    }
    for (size_t done = 0; done < size - sizeof(Chunk); done += sizeof(Chunk)) *(Chunk *)(to + done) = (Chunk){0} + byte;
    *(Chunk *)(to + size - sizeof(Chunk)) = (Chunk){0} + byte;
}

static void lock(void) {
    while (__atomic_exchange_n(&state.is_locked, true, __ATOMIC_ACQUIRE)) system_call(SYS_sched_yield, 0);
}

static void unlock(void) { __atomic_store_n(&state.is_locked, false, __ATOMIC_RELEASE); }

/* Address space that takes no memory until it is touched. Zero if there is none, or none at `wanted`. */
static uintptr_t reserve(uintptr_t wanted, size_t size) {
    enum { PRIVATE_ANONYMOUS_NORESERVE = 0x4022 };
    long address = machine_syscall(SYS_mmap, wanted, size, PROT_READ_WRITE, PRIVATE_ANONYMOUS_NORESERVE, -1, 0);
    if (address < 0) return 0;
    if (!wanted || (uintptr_t)address == wanted) return address;
    system_call(SYS_munmap, address, size);
    return 0;
}

/* Takes less where address space is limited. */
static void map_arena(void) {
    for (uintptr_t limit = 1ul << 37; limit >= 1ul << 24; limit /= 2) {
        uintptr_t arena = reserve(limit / 2, limit / 2);
        uintptr_t shadow = arena ? reserve(0, limit + PAGE + sizeof(Heap)) : 0;
        if (!shadow) {
            if (arena) system_call(SYS_munmap, arena, limit / 2);
            continue;
        }
        state.heap = (Heap *)(shadow + limit + PAGE);
        state.heap->start = state.heap->unused = arena;
        fill((void *)shadow, POISON, NULL_PAGES);
        state.shadow = (unsigned char *)shadow;
        state.limit = limit;
        return;
    }
    __ccomp_say("runtime error: there is too little address space for --checked\n");
    stop_program();
}

void __ccomp_start_heap(void) {
    lock();
    if (!state.heap) map_arena();
    unlock();
}

void __ccomp_keep_heap_across_fork(void) {
    extern int __register_atfork(void (*)(void), void (*)(void), void (*)(void), void *) __attribute__((weak));
    if (__register_atfork) __register_atfork(lock, unlock, unlock, NULL);
}

/* Capacities step by 16 bytes up to 128, and then four to each doubling. */
static unsigned class_for(size_t size) {
    size_t least = size + sizeof CANARY + smaller(size / 16, LONGEST_TAIL);
    int shift = least <= 128 ? 4 : bit_length(least - 1) - 3;
    return 4 * (shift - 4) + ((least - 1) >> shift);
}

static size_t capacity(unsigned size_class) {
    return size_class < 8 ? (size_class + 1) * 16 : (size_t)(size_class % 4 + 5) << (size_class / 4 + 3);
}

static bool is_large(unsigned size_class) { return capacity(size_class) > LARGE; }
static unsigned char *shadow_of(const Block *block) { return state.shadow + (uintptr_t)block->bytes; }
static size_t tail_length(const Block *block) { return smaller(capacity(block->size_class) - block->size, LONGEST_TAIL); }
static size_t weight(const Block *block) { return smaller(capacity(block->size_class), LARGE) + sizeof *block; }

static void set_size(Block *block, size_t size, uintptr_t caller) {
    block->size = size;
    block->allocated_at = caller;
    fill(shadow_of(block) + size, POISON, tail_length(block));
    __builtin_memcpy(block->bytes + size, &(uint64_t){CANARY}, sizeof CANARY);
}

static Block *cut_block(unsigned size_class, size_t alignment) {
    Heap *heap = state.heap;
    uintptr_t bytes = align_up(heap->unused + sizeof(Block), alignment), end = bytes + capacity(size_class);
    if (end + sizeof(Block) > state.limit) return NULL;
    heap->unused = end;
    Block *block = block_at(bytes);
    *block = (Block){.size_class = size_class, .alignment_log = __builtin_ctzl(alignment)};
    fill(shadow_of(block) - sizeof *block, POISON, sizeof *block);
    /* Where the next header will be, so that the newest block is as well guarded as the others. */
    fill(state.shadow + end, POISON, sizeof *block);
    return block;
}

static void *allocate(size_t size, size_t alignment, uintptr_t caller) {
    if (!state.limit) __ccomp_start_heap();
    if (size >= state.limit / 2 || alignment >= 1ul << ALIGNMENTS) return errno = ENOMEM, NULL;
    unsigned size_class = class_for(size);
    size_t least_alignment = is_large(size_class) ? PAGE : LEAST_ALIGNMENT;
    if (alignment < least_alignment) alignment = least_alignment;
    lock();
    Block **list = &state.heap->free_lists[__builtin_ctzl(alignment)][size_class], *recycled = *list;
    if (recycled) *list = recycled->next;
    Block *block = recycled ? recycled : cut_block(size_class, alignment);
    unlock();
    if (!block) return errno = ENOMEM, NULL;
    if (recycled && is_large(size_class)) system_call(SYS_mprotect, block->bytes, capacity(size_class), PROT_READ_WRITE);
    else if (recycled) fill(shadow_of(block), USABLE, block->size + tail_length(block));
    shadow_of(block)[-1] = BEFORE_LIVE_BLOCK;
    set_size(block, size, caller);
    return block->bytes;
}

static void release(Block *block, uintptr_t caller) {
    block->freed_at = caller;
    block->next = NULL;
    shadow_of(block)[-1] = BEFORE_FREED_BLOCK;
    if (is_large(block->size_class)) {
        enum { MADV_DONTNEED = 4 };
        fill(shadow_of(block) + block->size, USABLE, tail_length(block));
        machine_syscall(SYS_madvise, (long)block->bytes, capacity(block->size_class), MADV_DONTNEED, 0, 0, 0);
        machine_syscall(SYS_mprotect, (long)block->bytes, capacity(block->size_class), PROT_NONE, 0, 0, 0);
    } else {
        fill(shadow_of(block), POISON, block->size);
    }
    Heap *heap = state.heap;
    lock();
    *(heap->quarantine ? &heap->newest_in_quarantine->next : &heap->quarantine) = block;
    heap->newest_in_quarantine = block;
    for (heap->quarantined_bytes += weight(block); heap->quarantined_bytes > QUARANTINE;) {
        Block *oldest = heap->quarantine, **list = &heap->free_lists[oldest->alignment_log][oldest->size_class];
        heap->quarantine = oldest->next;
        heap->quarantined_bytes -= weight(oldest);
        oldest->next = *list;
        *list = oldest;
    }
    unlock();
}

#define CALL_SITE ((uintptr_t)__builtin_return_address(0) - 1)

PUBLIC void *malloc(size_t size) { return allocate(size, LEAST_ALIGNMENT, CALL_SITE); }

PUBLIC void free(void *bytes) {
    if (!bytes) return;
    __ccomp_check_release("free", (uintptr_t)bytes, CALLER);
    release(block_at((uintptr_t)bytes), CALL_SITE);
}

PUBLIC void *calloc(size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size)) return errno = ENOMEM, NULL;
    void *bytes = allocate(size, LEAST_ALIGNMENT, CALL_SITE);
    if (bytes && !is_large(class_for(size))) fill(bytes, 0, size);
    return bytes;
}

/* A small block always moves, so that a pointer to its old place is caught. For a larger one that would make
   growing in small steps too slow. */
PUBLIC void *realloc(void *bytes, size_t size) {
    if (!bytes) return allocate(size, LEAST_ALIGNMENT, CALL_SITE);
    __ccomp_check_release("realloc", (uintptr_t)bytes, CALLER);
    Block *block = block_at((uintptr_t)bytes);
    if (size > LONGEST_TAIL && size < state.limit && class_for(size) == block->size_class) {
        fill(shadow_of(block) + block->size, USABLE, tail_length(block));
        set_size(block, size, CALL_SITE);
        return bytes;
    }
    char *moved = size ? allocate(size, LEAST_ALIGNMENT, CALL_SITE) : NULL;
    if (size && !moved) return NULL;
    size_t kept = smaller(size, block->size), done = 0;
    for (; done + sizeof(Chunk) <= kept; done += sizeof(Chunk)) *(Chunk *)(moved + done) = *(Chunk *)(block->bytes + done);
    for (; done < kept; done++) moved[done] = block->bytes[done];
    release(block, CALL_SITE);
    return moved;
}

static void *allocate_aligned(size_t alignment, size_t size, uintptr_t caller) {
    if (!alignment || alignment & (alignment - 1)) return errno = EINVAL, NULL;
    return allocate(size, alignment, caller);
}

PUBLIC void *aligned_alloc(size_t alignment, size_t size) { return allocate_aligned(alignment, size, CALL_SITE); }
PUBLIC void *memalign(size_t alignment, size_t size) { return allocate_aligned(alignment, size, CALL_SITE); }
PUBLIC void *valloc(size_t size) { return allocate(size, PAGE, CALL_SITE); }
PUBLIC void *pvalloc(size_t size) { return allocate(size > PTRDIFF_MAX ? size : align_up(size, PAGE), PAGE, CALL_SITE); }
PUBLIC size_t malloc_usable_size(void *bytes) { return bytes ? block_at((uintptr_t)bytes)->size : 0; }

PUBLIC int posix_memalign(void **result, size_t alignment, size_t size) {
    if (alignment < sizeof(void *)) return EINVAL;
    void *bytes = allocate_aligned(alignment, size, CALL_SITE);
    return bytes ? (*result = bytes, 0) : errno;
}

/* The C library's would do, but the block would not know which line asked for it. It goes through `malloc`
   because the program may define that itself. */
static char *duplicate(const char *text, size_t most, uintptr_t caller) {
    size_t length = 0;
    while (length < most && text[length]) length++;
    char *copy = malloc(length + 1);
    if (!copy) return NULL;
    if (mark_before((uintptr_t)copy) == BEFORE_LIVE_BLOCK) block_at((uintptr_t)copy)->allocated_at = caller;
    for (copy[length] = 0; length--;) copy[length] = text[length];
    return copy;
}

PUBLIC char *strdup(const char *text) { return duplicate(text, SIZE_MAX, CALL_SITE); }
PUBLIC char *strndup(const char *text, size_t most) { return duplicate(text, most, CALL_SITE); }
