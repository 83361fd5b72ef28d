/* Saying which block of the heap an address belongs to. */
#include "heap.h"

static bool starts_block(uintptr_t bytes) { return bytes % 16 == 0 && mark_before(bytes) >= BEFORE_LIVE_BLOCK; }
static bool is_freed(const Block *block) { return mark_before((uintptr_t)block->bytes) == BEFORE_FREED_BLOCK; }

/* The block that holds `address`, or else the nearer of its neighbours. Null outside the heap. */
static const Block *block_near(uintptr_t address) {
    const Heap *heap = state.heap;
    if (!heap || address < heap->start || address >= heap->unused + sizeof(Block)) return NULL;
    uintptr_t before = address & -16, after = before + 16;
    while (before > heap->start && !starts_block(before)) before -= 16;
    while (after <= address + sizeof(Block) && !starts_block(after)) after += 16;
    const Block *lower = starts_block(before) ? block_at(before) : NULL;
    const Block *upper = starts_block(after) ? block_at(after) : NULL;
    if (!lower || !upper) return lower ? lower : upper;
    if (address < (uintptr_t)upper) return lower;
    if (is_freed(lower) != is_freed(upper)) return is_freed(lower) ? upper : lower;
    return address - (before + lower->size) <= after - address ? lower : upper;
}

static void say_block(const Block *block) {
    __ccomp_say("%s block of %zu byte%s\n", is_freed(block) ? "a freed" : "a", (size_t)block->size, block->size == 1 ? "" : "s");
    __ccomp_say_where("allocated", block->allocated_at);
    if (is_freed(block)) __ccomp_say_where("freed", block->freed_at);
}

/* Ends the first line of a report, unless `start` is not in the heap. */
bool __ccomp_describe_heap_access(uintptr_t start, size_t size) {
    const Block *block = block_near(start);
    if (!block) return false;
    size_t offset = start - (uintptr_t)block->bytes;
    bool is_inside = offset < block->size && size <= block->size - offset;
    __ccomp_say("at offset %ld is %s ", (long)offset, is_inside ? "inside" : "outside");
    say_block(block);
    return true;
}

static _Noreturn __attribute__((cold)) void report_release(const char *function, uintptr_t bytes, Point where) {
    const Block *block = block_near(bytes);
    __ccomp_begin_report(where);
    if (!block) {
        __ccomp_say("%s of 0x%lx, which did not come from malloc\n", function, bytes);
        __ccomp_end_report(where);
    }
    long offset = bytes - (uintptr_t)block->bytes;
    if (offset) __ccomp_say("%s of a pointer to offset %ld, not the start, of ", function, offset);
    else if (is_freed(block)) __ccomp_say("double free: %s of ", function);
    else __ccomp_say("%s finds that unchecked code wrote past the end of ", function);
    say_block(block);
    __ccomp_end_report(where);
}

void __ccomp_check_release(const char *function, uintptr_t bytes, Point where) {
    uint64_t canary = 0;
    if (mark_before(bytes) == BEFORE_LIVE_BLOCK) __builtin_memcpy(&canary, (char *)bytes + block_at(bytes)->size, sizeof canary);
    if (canary != CANARY) report_release(function, bytes, where);
}
