/* Random conversions with random flags, widths, precisions and values. */
#include "random.h"
#include <stddef.h>
#include <stdio.h>

static char format[64], text[24000];

/* Leaves the width and precision as `*`, or spells them out. */
static void make_format(const char *flags, int stars, int width, int precision, const char *length, char letter) {
    char *at = format;
    *at++ = '%';
    for (int count = below(4); count--;) *at++ = flags[below(strlen(flags))];
    if (stars) at += sprintf(at, "*.*");
    else {
        if (width > 0) at += sprintf(at, "%d", width);
        if (precision >= 0) at += sprintf(at, precision || below(2) ? ".%d" : ".", precision);
    }
    sprintf(at, "%s%c", length, letter);
}

#define SHOW(flags, length, letter, value) \
    do { \
        make_format(flags, stars, width, precision, length, letter); \
        int size = stars ? snprintf(text, room, format, width, precision, value) : snprintf(text, room, format, value); \
        printf("%s %d %d: %d [%s]\n", format, width, precision, size, text); \
    } while (0)

static void one_conversion(void) {
    static const char *const narrow[] = {"", "", "h", "hh"}, *const wide[] = {"l", "ll", "j", "z", "t"};
    static const char *const strings[] = {"", "a", "percent % sign", "a longer string, of some forty characters", NULL};
    int stars = !below(4);
    int width = below(2) ? 0 : below(50) - 10;
    int precision = below(3) ? below(below(20) ? 22 : 400) : -1;
    size_t room = below(10) ? sizeof text : 1 + (size_t)below(12);
    char integer = "diouxX"[below(6)];
    char floating = "fFeEgGaA"[below(8)];
    /* glibc wrongly drops the zeros of %#g when rounding carries into a new digit, so main tries fixed values. */
    const char *float_flags = (floating | 32) == 'g' ? "-+ 0" : "-+ #0";
    uint64_t bits = random_integer();
    switch (below(10)) {
    case 0: { const char *length = ONE_OF(narrow); SHOW("-+ #0", length, integer, (int)bits); break; }
    case 1: { const char *length = ONE_OF(wide); SHOW("-+ #0", length, integer, (long)bits); break; }
    case 2: { const char *string = ONE_OF(strings); SHOW("-", "", 's', string); break; }
    case 3:
        if (below(2)) SHOW("-", "", 'p', (void *)bits);
        else SHOW("-", "", 'c', ' ' + (int)(bits % 95));
        break;
    case 4: case 5: { long double value = random_long_double(); SHOW(float_flags, "L", floating, value); break; }
    default: { double value = random_double(); SHOW(float_flags, "", floating, value); }
    }
}

int main(void) {
    for (int i = 0; i < 30000; i++) one_conversion();

    printf("%#g %#.3g %#.0g %#10.2G %#g\n", 1.0, 0.5, 3.0, 1e-9, 123456789.0);
    printf("%2$s %1$d %3$*1$.2f %4$Lg %2$.2s %%\n", 9, "two", 3.14159, 2.5L);
    printf("[%ls] [%5.2ls] [%-3lc]\n", L"wide", L"wide", L'w');
    int count;
    signed char small;
    printf("abc%n%5d%hhn\n", &count, 1, &small);
    printf("%d %d\n", count, small);
    printf("%d %d\n", snprintf(NULL, 0, "%100000d", 1), snprintf(NULL, 0, "%.5000f", 0.1));
    printf("%9000d|\n", 1);
    printf("%d %d %d %d %d %d %d %g %g %g %g %g %g %g %g %g %Lg %d\n", 1, 2, 3, 4, 5, 6, 7, 1., 2., 3., 4., 5., 6.,
           7., 8., 9., 10.L, 11);
}
