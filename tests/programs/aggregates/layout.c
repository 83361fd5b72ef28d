/* Padding, unions, and flexible and anonymous members. */
#include <stddef.h>
#include <stdlib.h>
#include "../show.h"

struct mixed { char c; double d; short s[3]; struct { char a; int b; } inner; char last; };
union word { unsigned whole; unsigned char bytes[5]; float real; };
struct message { short length; long items[]; };
struct variant { int tag; union { struct { short x, y; }; int both; }; };

int main(void)
{
    union word word = {.real = 1};
    struct variant variant = {.tag = 1, .x = 2, .y = 3};
    struct message *message = malloc(sizeof *message + 2 * sizeof(long));
    message->items[1] = 9;
    SHOW(sizeof(struct mixed));
    SHOW(offsetof(struct mixed, s[2]));
    SHOW(offsetof(struct mixed, inner.b));
    SHOW(sizeof word);
    SHOW_HEX(word.whole);
    SHOW(sizeof *message + message->items[1]);
    SHOW_HEX(variant.both);
    SHOW(offsetof(struct variant, y));
    free(message);
    return 0;
}
