/* strtol and its relatives. Every target has a 64-bit long. */
#include "integer.h"
#include <inttypes.h>

static uint64_t parse(const char *text, char **end, int base, bool is_signed) {
    if (end) *end = (char *)text;
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    while (is_space(*text)) text++;
    Integer n = {.negative = *text == '-'};
    text += *text == '-' || *text == '+';
    bool has_prefix = text[0] == '0' && (text[1] | 32) == 'x' && digit_value(text[2]) < 16;
    if (has_prefix && (!base || base == 16)) text += 2, base = 16;
    if (!base) base = *text == '0' ? 8 : 10;
    const char *first = text;
    for (; digit_value(*text) < base; text++) add_digit(&n, base, digit_value(*text));
    if (end && text != first) *end = (char *)text;
    return integer_value(n, is_signed);
}

PUBLIC long strtol(const char *text, char **end, int base) { return parse(text, end, base, true); }
PUBLIC long long strtoll(const char *text, char **end, int base) { return parse(text, end, base, true); }
PUBLIC intmax_t strtoimax(const char *text, char **end, int base) { return parse(text, end, base, true); }
PUBLIC unsigned long strtoul(const char *text, char **end, int base) { return parse(text, end, base, false); }
PUBLIC unsigned long long strtoull(const char *text, char **end, int base) { return parse(text, end, base, false); }
PUBLIC uintmax_t strtoumax(const char *text, char **end, int base) { return parse(text, end, base, false); }
PUBLIC int atoi(const char *text) { return (int)parse(text, NULL, 10, true); }
PUBLIC long atol(const char *text) { return parse(text, NULL, 10, true); }
PUBLIC long long atoll(const char *text) { return parse(text, NULL, 10, true); }
