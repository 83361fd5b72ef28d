/* Static initialisers may hold addresses with offsets, of objects, functions, strings and themselves. */
#include <string.h>
#include "../show.h"

static struct record { int id; long values[4]; } records[3] = {[2] = {7, {1, 2, 3, 4}}};
static long *const element = &records[2].values[1] + 1;
static struct record *last = records + sizeof records / sizeof *records - 1;
static const char *const suffixes[] = {"constant" + 3, &"address"[2], 1 ? "chosen" : "other"};
static struct ring { struct ring *next; } ring = {&ring};
static size_t (*const measure)(const char *) = strlen;
static unsigned long as_integer = (unsigned long)&records[1];
static int classic_offset = (int)(long)&((struct record *)0)->values[2];
static int sparse[1 << 20] = {[1 << 19] = 5};

int main(void)
{
    static int local, *to_local = &local;
    SHOW(*element + last->id);
    printf("%s %s %s\n", suffixes[0], suffixes[1], suffixes[2]);
    SHOW(ring.next->next == &ring && to_local == &local && measure == strlen);
    SHOW(measure("four"));
    SHOW(as_integer - (unsigned long)records);
    SHOW(classic_offset);
    SHOW(sparse[1 << 19] + sparse[(1 << 20) - 1]);
    return 0;
}
