/* In GNU C a compound literal can initialise an array that has static storage. */
#include "../show.h"

static int primes[] = (int[]){2, 3, 5};
static short qualified[3] = ((const short[3]){1, 2});
static char text[] = (char[]){"abc"};
static int rows[2][2] = {(int[]){1, 2}, (int[]){3, 4}};
static struct { int pair[2], after; } member = {(int[]){1, 2}, 3};
static const char *names[] = (const char *[]){"first", "second"};
static int *pointers[] = {(int[]){7, 8}};

int main(void)
{
    static long inner[] = (long[]){[2] = 9};
    static char table[] = (char[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
    primes[0]++;
    SHOW_BYTES(primes);
    SHOW_BYTES(qualified);
    SHOW_BYTES(text);
    SHOW_BYTES(rows);
    SHOW_BYTES(member);
    SHOW_TEXT(names[1]);
    SHOW(pointers[0][1]);
    SHOW_BYTES(inner);
    SHOW_BYTES(table);
}
