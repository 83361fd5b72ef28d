/* The checked heap. It takes the place of the C library's, so that it sees every block of the process.

   Blocks are cut from one arena at a low address, and the shadow has a byte for each address up to the arena's
   end. A block is a header, the caller's bytes and a tail; header and tail are poisoned in the shadow, and so is
   all of a freed block, which waits in quarantine before it is used again. A large block has pages of its own,
   which are protected when it is freed, since poisoning them would cost as much memory again. */
#pragma once

#include "checks.h"

enum { LONGEST_TAIL = 4096, LARGE = 1 << 20 };

/* Shadow bytes. The last byte of a header says what state the block is in. */
enum { USABLE, POISON, BEFORE_LIVE_BLOCK, BEFORE_FREED_BLOCK };

enum { SIZE_CLASSES = 128, ALIGNMENTS = 32 };

typedef struct Block {
    struct Block *next;
    uintptr_t allocated_at, freed_at;
    uint64_t size : 48, size_class : 8, alignment_log : 8;
    char bytes[];
} Block;

typedef struct Heap {
    uintptr_t start, unused;
    /* Oldest first. */
    Block *quarantine, *newest_in_quarantine;
    size_t quarantined_bytes;
    Block *free_lists[ALIGNMENTS][SIZE_CLASSES];
} Heap;

static inline Block *block_at(uintptr_t bytes) { return (Block *)bytes - 1; }

/* The shadow of the byte before `bytes`, if a block could start there. */
static inline int mark_before(uintptr_t bytes) {
    return state.heap && bytes > state.heap->start && bytes <= state.heap->unused ? state.shadow[bytes - 1] : USABLE;
}

SHARED void __ccomp_check_release(const char *function, uintptr_t bytes, Point where);

/* Follows the caller's bytes. It shows a write by unchecked code, which does not look at the shadow. */
#define CANARY UINT64_C(0xa5c3e1f7b9d68e9b)
