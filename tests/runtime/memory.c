/* The heap, and the mem*, str* and ctype functions. */
#include "random.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned hash(const void *bytes, size_t size) {
    unsigned sum = 0;
    for (const unsigned char *at = bytes; size--; at++) sum = sum * 31 + *at;
    return sum;
}

static int sign(int n) { return (n > 0) - (n < 0); }
static long offset(const void *found, const char *base) { return found ? (const char *)found - base : -1; }

/* Every block is filled with its own byte, so blocks that overlap or lose their contents show. */
static void heap(void) {
    static struct { unsigned char *bytes; size_t size; } blocks[200];
    int faults = 0;
    for (int i = 0; i < 20000; i++) {
        int slot = below(200);
        size_t size = 1 + below(1 << below(below(100) ? 13 : 23)), kept = blocks[slot].size, alignment = 16;
        unsigned char *bytes = blocks[slot].bytes, expected = slot;
        int action = below(4);
        if (action) free(bytes), kept = 0;
        if (action == 0) bytes = realloc(bytes, size);
        if (action == 1) bytes = malloc(size);
        if (action == 2) bytes = calloc(size, 1), kept = size, expected = 0;
        if (action == 3) alignment <<= below(10), bytes = aligned_alloc(alignment, size);
        faults += (uintptr_t)bytes % alignment != 0;
        for (size_t at = 0; at < kept && at < size; at++) faults += bytes[at] != expected;
        blocks[slot].bytes = memset(bytes, slot, size), blocks[slot].size = size;
    }
    volatile size_t huge = SIZE_MAX;
    printf("heap: %d faults, %d %d %d\n", faults, !malloc(huge), !malloc(huge / 4), !calloc(huge / 2, 4));
}

static void bytes(void) {
    static char area[600], other[600];
    for (int i = 0; i < 20000; i++) {
        for (size_t at = 0; i % 50 == 0 && at < sizeof area; at++) area[at] = (char)random_bits();
        int to = below(200), from = below(200), size = below(i % 2 ? 40 : 300);
        memmove(area + to, area + from, size);
        memcpy(other + from, area + to, size);
        memset(other + to, i, size / 2);
        area[sizeof area - 1] = 0;
        printf("%x %x %d %ld %zu\n", hash(area, sizeof area), hash(other, sizeof other),
               sign(memcmp(other + from, area + to, size)), offset(memchr(area + to, i, size), area),
               strlen(area + from));
    }
}

static void random_word(char *word, int longest) {
    int size = below(longest + 1);
    for (int i = 0; i < size; i++) word[i] = "aabc\xe9"[below(5)];
    word[size] = 0;
}

static void strings(void) {
    for (int i = 0; i < 5000; i++) {
        char a[16], b[16], joined[64] = {0};
        random_word(a, 12);
        random_word(b, 3);
        int n = below(6), c = b[0];
        printf("%d %d %ld %ld %ld %ld %zu %zu %zu", sign(strcmp(a, b)), sign(strncmp(a, b, n)), offset(strchr(a, c), a),
               offset(strrchr(a, c), a), offset(strstr(a, b), a), offset(strpbrk(a, b), a),
               strspn(a, b), strcspn(a, b), strnlen(a, n));
        strncpy(strncat(strcat(strcpy(joined, a), b), a, n) + 30, b, n);
        printf(" %x %s %s", hash(joined, sizeof joined), strdup(a), strndup(a, n));
        for (char *token = strtok(a, b); token; token = strtok(NULL, b)) printf(" <%s>", token);
        putchar('\n');
    }
    for (int c = EOF; c < 256; c++)
        printf("%d%d%d%d%d%d%d%d%d%d%d%d %d %d\n", !isalnum(c), !isalpha(c), !isblank(c), !iscntrl(c),
               !isdigit(c), !isgraph(c), !islower(c), !isprint(c), !ispunct(c), !isspace(c), !isupper(c),
               !isxdigit(c), tolower(c), toupper(c));
}

static int compare(const void *a, const void *b) { return sign(*(const int *)a - *(const int *)b); }

static void sorting(void) {
    static int values[1000];
    for (unsigned seed = 0; seed < 40; seed++) {
        int count = seed * seed / 2, key = 50;
        if (seed) srand(seed * 123456789);
        printf("%d", rand());
        for (int i = 0; i < count; i++) values[i] = rand() % 300;
        qsort(values, count, sizeof *values, compare);
        printf(" %x %d\n", hash(values, sizeof values), !bsearch(&key, values, count, sizeof *values, compare));
    }
}

static void wide_division(void) {
    for (int i = 0; i < 3000; i++) {
        unsigned __int128 a = (unsigned __int128)random_integer() << 64, b = (unsigned __int128)random_integer() << 64;
        a |= random_bits();
        b = b >> below(128) | 1;
        unsigned __int128 results[] = {a / b, a % b, (__int128)a / (__int128)b, (__int128)a % (__int128)b};
        printf("%x\n", hash(results, sizeof results));
    }
}

int main(void) {
    heap();
    bytes();
    strings();
    sorting();
    wide_division();
}
