/* The mem* functions and strlen, a vector or a word at a time. */
#include "internal.h"

#define UNALIGNED __attribute__((may_alias, aligned(1)))
typedef uint32_t UNALIGNED Half;
typedef uint64_t UNALIGNED Word;
typedef uint64_t AlignedChunk __attribute__((vector_size(16)));
typedef AlignedChunk Chunk UNALIGNED;

static const uint64_t ONES = 0x0101010101010101;

/* The lowest set bit lies in the first zero byte. */
static uint64_t zero_bytes(uint64_t word) { return (word - ONES) & ~word & ONES << 7; }

/* Copies between one and two units, as a first and a last that may overlap. */
#define COPY_ENDS(Unit) \
    do { \
        Unit first = *(const Unit *)from, last = *(const Unit *)(from + size - sizeof(Unit)); \
        *(Unit *)to = first; \
        *(Unit *)(to + size - sizeof(Unit)) = last; \
    } while (0)

/* Always safe for overlapping ranges: each step loads before it stores. */
void *__ccomp_copy(void *destination, const void *source, size_t size) {
    char *to = destination;
    const char *from = source;
    if (size > 32 && (uintptr_t)to - (uintptr_t)from >= size) {
        Chunk a = *(const Chunk *)(from + size - 32), b = *(const Chunk *)(from + size - 16);
        for (size_t i = 0; i + 32 < size; i += 32) {
            Chunk c = *(const Chunk *)(from + i), d = *(const Chunk *)(from + i + 16);
            *(Chunk *)(to + i) = c, *(Chunk *)(to + i + 16) = d;
        }
        *(Chunk *)(to + size - 32) = a, *(Chunk *)(to + size - 16) = b;
    } else if (size > 32) {
        Chunk first = *(const Chunk *)from;
        for (; size > 16; size -= 16) *(Chunk *)(to + size - 16) = *(const Chunk *)(from + size - 16);
        *(Chunk *)to = first;
    } else if (size >= 16) COPY_ENDS(Chunk);
    else if (size >= 8) COPY_ENDS(Word);
    else if (size >= 4) COPY_ENDS(Half);
    else if (size) {
        char first = from[0], middle = from[size / 2], last = from[size - 1];
        to[0] = first, to[size / 2] = middle, to[size - 1] = last;
    }
    return destination;
}
EXPORT_AS(__ccomp_copy, memcpy);
EXPORT_AS(__ccomp_copy, memmove);

void *__ccomp_fill(void *destination, int byte, size_t size) {
    char *to = destination;
    uint64_t word = ONES * (unsigned char)byte;
    Chunk chunk = {word, word};
    if (size >= 32) {
        for (size_t i = 0; i + 32 < size; i += 32) *(Chunk *)(to + i) = *(Chunk *)(to + i + 16) = chunk;
        *(Chunk *)(to + size - 32) = chunk, *(Chunk *)(to + size - 16) = chunk;
    } else if (size >= 16) *(Chunk *)to = chunk, *(Chunk *)(to + size - 16) = chunk;
    else if (size >= 8) *(Word *)to = word, *(Word *)(to + size - 8) = word;
    else if (size >= 4) *(Half *)to = word, *(Half *)(to + size - 4) = word;
    else if (size) to[0] = byte, to[size / 2] = byte, to[size - 1] = byte;
    return destination;
}
EXPORT_AS(__ccomp_fill, memset);

PUBLIC int memcmp(const void *left, const void *right, size_t size) {
    const unsigned char *a = left, *b = right;
    for (; size >= 8 && *(const Word *)a == *(const Word *)b; size -= 8) a += 8, b += 8;
    for (; size; size--, a++, b++)
        if (*a != *b) return *a - *b;
    return 0;
}

/* An aligned word never crosses into the next page, so reading past the match is harmless. */
void *__ccomp_find(const void *bytes, int byte, size_t size) {
    const unsigned char *at = bytes, wanted = byte;
    for (; size && (uintptr_t)at % 8; at++, size--)
        if (*at == wanted) return (void *)at;
    for (; size >= 8 && !zero_bytes(*(const Word *)at ^ ONES * wanted); size -= 8) at += 8;
    for (; size; at++, size--)
        if (*at == wanted) return (void *)at;
    return NULL;
}
EXPORT_AS(__ccomp_find, memchr);

size_t __ccomp_length(const char *text) {
    size_t skipped = (uintptr_t)text % 8;
    const char *at = (const char *)((uintptr_t)text - skipped);
    uint64_t zeros = zero_bytes(*(const Word *)at | (((uint64_t)1 << 8 * skipped) - 1));
    while (!zeros) zeros = zero_bytes(*(const Word *)(at += 8));
    return at + __builtin_ctzl(zeros) / 8 - text;
}
EXPORT_AS(__ccomp_length, strlen);
