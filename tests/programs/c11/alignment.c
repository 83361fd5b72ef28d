/* Over-aligned objects are aligned in static storage, on the stack at any depth, and as members. */
#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>
#include "../show.h"

#define MISALIGNMENT(object, to) (OPAQUE(uintptr_t, (uintptr_t)&(object)) % (to))

struct line { char tag; alignas(64) char data[3]; _Static_assert(alignof(long) == 8, "in a struct"); };
static char before = 1;
static alignas(4096) char page[2] = {1};

static int deep(int depth, struct line by_value)
{
    alignas(128) char local = 0;
    alignas(double) char small = 0;
    struct line lines[depth + 1];
    int wrong = MISALIGNMENT(local, 128) + MISALIGNMENT(small, 8) + MISALIGNMENT(lines, 64) + MISALIGNMENT(by_value, 64);
    return depth ? wrong + deep(depth - 1, by_value) : wrong + by_value.data[2];
}

int main(void)
{
    SHOW(sizeof(struct line) + offsetof(struct line, data) + before);
    SHOW(alignof(max_align_t));
    SHOW(MISALIGNMENT(page, 4096));
    SHOW(deep(5, (struct line){.data[2] = 7}));
    return 0;
}
