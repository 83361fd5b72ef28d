/* Sorting and searching. The sort is a stable merge sort unless memory has run out. */
#include "internal.h"

typedef int Comparison(const void *, const void *);

static void merge_sort(char *base, size_t count, size_t size, Comparison *compare, char *scratch) {
    if (count < 2) return;
    char *left = base, *middle = base + count / 2 * size, *right = middle, *end = base + count * size, *out = scratch;
    merge_sort(left, count / 2, size, compare, scratch);
    merge_sort(right, count - count / 2, size, compare, scratch);
    for (; left < middle && right < end; out += size) {
        char **first = compare(left, right) <= 0 ? &left : &right;
        __ccomp_copy(out, *first, size);
        *first += size;
    }
    /* What remains on the right is already in place. */
    __ccomp_copy(base + (out - scratch), left, middle - left);
    __ccomp_copy(base, scratch, out - scratch);
}

static void shell_sort(char *base, size_t count, size_t size, Comparison *compare) {
    for (size_t gap = count; gap > 1;) {
        gap = gap / 3 + 1;
        size_t stride = gap * size;
        for (size_t i = gap; i < count; i++)
            for (char *at = base + i * size; at >= base + stride && compare(at - stride, at) > 0; at -= stride)
                for (char *a = at - stride, *b = at; b < at + size; a++, b++) {
                    char byte = *a;
                    *a = *b, *b = byte;
                }
    }
}

PUBLIC void qsort(void *base, size_t count, size_t size, Comparison *compare) {
    char *scratch = malloc(count * size);
    if (scratch) merge_sort(base, count, size, compare, scratch);
    else shell_sort(base, count, size, compare);
    free(scratch);
}

PUBLIC void *bsearch(const void *key, const void *base, size_t count, size_t size, Comparison *compare) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        void *element = (char *)base + middle * size;
        int order = compare(key, element);
        if (!order) return element;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return NULL;
}
