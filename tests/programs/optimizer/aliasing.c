/* Each way in which accesses of different types may meet must survive optimisation. */
#include <stdlib.h>
#include <string.h>

#include "../show.h"

#define APART __attribute__((noinline))

union word { int integer; float real; short halves[2]; };
typedef short __attribute__((may_alias)) any_short;
struct pair { int first, second; };

APART int through_char(int *a, char *b) { *a = 1; *b = 2; return *a; }
APART int through_unsigned(int *a, unsigned *b) { *a = 1; *b = 2; return *a; }
APART int through_union(union word *a, union word *b) { a->integer = 1; b->real = 1; return a->integer; }
APART int through_union_array(union word *a, union word *b, int i) { a->integer = 1; b->halves[i] = 2; return a->integer; }
APART int through_attribute(int *a, any_short *b) { *a = 1; *b = 2; return *a; }
APART int through_memcpy(int *a, float *b) { *a = 1; memcpy(b, &(float){2}, sizeof *b); return *a; }
APART int through_structure(int *a, struct pair *b) { *a = 1; *b = (struct pair){2, 3}; return *a; }

/* Allocated memory takes the type of the latest store, so the third store is not redundant. */
APART void change_type(int *a, float *b) { *a = 1; *b = 2; *a = 1; }

APART int count_down(int *limit, char *out)
{
    int rounds = 0;
    while (rounds < *limit)
        *out = (char)(*out - 1), rounds++;
    return rounds;
}

int main(void)
{
    int number, limit = 10;
    union word word;
    struct pair pair;
    void *memory = malloc(sizeof(int));

    SHOW(through_char(&number, (char *)&number));
    SHOW(through_unsigned(&number, (unsigned *)&number));
    SHOW_HEX(through_union(&word, &word));
    SHOW_HEX(through_union_array(&word, &word, 1));
    SHOW(through_attribute(&number, (any_short *)&number));
    SHOW_HEX(through_memcpy(memory, memory));
    SHOW(through_structure(&pair.second, &pair));
    change_type(memory, memory);
    SHOW(*(int *)memory);
    SHOW(count_down(&limit, (char *)&limit));
    free(memory);
}
