/* The str* functions. */
#include "internal.h"

static size_t length_within(const char *text, size_t limit) {
    const char *end = __ccomp_find(text, 0, limit);
    return end ? (size_t)(end - text) : limit;
}
EXPORT_AS(length_within, strnlen);

static char *copy_and_end(char *to, const char *from, size_t length) {
    to[length] = 0;
    return __ccomp_copy(to, from, length);
}

PUBLIC char *strcpy(char *to, const char *from) { return copy_and_end(to, from, __ccomp_length(from)); }

PUBLIC char *strncpy(char *to, const char *from, size_t size) {
    size_t length = length_within(from, size);
    __ccomp_fill(to + length, 0, size - length);
    return __ccomp_copy(to, from, length);
}

static char *append(char *to, const char *from, size_t limit) {
    copy_and_end(to + __ccomp_length(to), from, length_within(from, limit));
    return to;
}
EXPORT_AS(append, strncat);
PUBLIC char *strcat(char *to, const char *from) { return append(to, from, SIZE_MAX); }

static char *duplicate(const char *text, size_t limit) {
    size_t length = length_within(text, limit);
    char *copy = malloc(length + 1);
    return copy ? copy_and_end(copy, text, length) : NULL;
}
EXPORT_AS(duplicate, strndup);
PUBLIC char *strdup(const char *text) { return duplicate(text, SIZE_MAX); }

static int compare(const char *a, const char *b, size_t limit) {
    for (; limit; limit--, a++, b++)
        if (*a != *b || !*a) return (unsigned char)*a - (unsigned char)*b;
    return 0;
}
EXPORT_AS(compare, strncmp);

PUBLIC int strcmp(const char *a, const char *b) {
    while (*a && *a == *b) a++, b++;
    return (unsigned char)*a - (unsigned char)*b;
}

PUBLIC char *strchr(const char *text, int c) {
    for (; *text != (char)c; text++)
        if (!*text) return NULL;
    return (char *)text;
}

PUBLIC char *strrchr(const char *text, int c) {
    for (size_t i = __ccomp_length(text) + 1; i--;)
        if (text[i] == (char)c) return (char *)text + i;
    return NULL;
}

PUBLIC char *strstr(const char *text, const char *wanted) {
    size_t length = __ccomp_length(wanted);
    for (; compare(text, wanted, length); text++)
        if (!*text) return NULL;
    return (char *)text;
}

/* How many leading characters are all inside the set, or all outside it. */
static size_t span(const char *text, const char *set, bool inside) {
    uint64_t members[4] = {0};
    for (const unsigned char *c = (const unsigned char *)set; *c; c++) members[*c / 64] |= (uint64_t)1 << *c % 64;
    const unsigned char *c = (const unsigned char *)text;
    while (*c && (members[*c / 64] >> *c % 64 & 1) == inside) c++;
    return (const char *)c - text;
}

PUBLIC size_t strspn(const char *text, const char *set) { return span(text, set, true); }
PUBLIC size_t strcspn(const char *text, const char *set) { return span(text, set, false); }

PUBLIC char *strpbrk(const char *text, const char *set) {
    text += span(text, set, false);
    return *text ? (char *)text : NULL;
}

PUBLIC char *strtok(char *text, const char *separators) {
    static char *rest = "";
    if (!text) text = rest;
    text += span(text, separators, true);
    rest = text + span(text, separators, false);
    if (*rest) *rest++ = 0;
    return *text ? text : NULL;
}
