/* strtod, strtol and sscanf, on random and on awkward text. */
#include "random.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static char text[20000];

static void show_floats(const char *text) {
    char *end;
    errno = 0;
    double value = strtod(text, &end);
    int overflowed = errno == ERANGE && (value > 1 || value < -1);
    printf("%.60s: %a %d %d %a %La\n", text, value, (int)(end - text), overflowed,
           strtof(text, NULL), strtold(text, NULL));
}

static void show_integers(const char *text, int base) {
    char *end;
    errno = 0;
    long value = strtol(text, &end, base);
    printf("%s/%d: %ld %d %d", text, base, value, (int)(end - text), errno == ERANGE);
    errno = 0;
    unsigned long magnitude = strtoul(text, NULL, base);
    printf(" %lu %d\n", magnitude, errno == ERANGE);
}

static void random_text(const char *alphabet, int longest) {
    int size = below(longest + 1);
    for (int i = 0; i < size; i++) text[i] = alphabet[below(strlen(alphabet))];
    text[size] = 0;
}

static void floats(void) {
    static const char *const awkward[] = {
        "", ".", "-.e1", "1e", "1e+", "0x", "0x.p1", "0x1p", "inf", "-INFINITY", "infinit", "nan", "nan(",
        "1e999999999999", "1e-999999999999", "0e999999", "2.4703282292062327e-324", "2.4703282292062328e-324",
        "1.7976931348623158e308", "1.7976931348623159e308", "9007199254740993",
        "9007199254740993.0000000000000000000001", "1.18973149535723176502e4932", "3.64519953188247460253e-4951",
        "0x1.00000000000008p0", "0x1.00000000000018p0", "0x1p-1075", "0x1.8p-1075", " \t+1.5f",
    };
    for (size_t i = 0; i < sizeof awkward / sizeof *awkward; i++) show_floats(awkward[i]);
    for (int i = 0; i < 3000; i++) {
        int digits = below(25);
        snprintf(text, sizeof text, i % 3 ? "%.*Le" : "%.*La", digits, random_long_double());
        show_floats(text);
        /* Exactly halfway between two doubles. */
        uint64_t odd = random_bits() >> 10 | 1 | (uint64_t)1 << 53;
        snprintf(text, sizeof text, "%.120Le", odd / (long double)((uint64_t)1 << below(64)));
        show_floats(text);
        random_text("0123456789000..e-+xp", 8);
        show_floats(text);
    }
}

static void integers(void) {
    static const int bases[] = {0, 2, 8, 10, 16, 36};
    show_integers("9223372036854775808", 10);
    show_integers("-9223372036854775808", 10);
    show_integers("-18446744073709551616", 10);
    for (int i = 0; i < 5000; i++) {
        random_text(i % 2 ? "0123456789" : "0017fxXz -+", i % 2 ? 22 : 6);
        show_integers(text, ONE_OF(bases));
    }
}

static void scanning(void) {
    static const char *const formats[] = {
        "%d%n", "%3i%n", "%x%n", "%o%n", " %hhd%n", "%hu,%n", "%*d %d%n", "%lld%n", "%f%n", "%5lf%n", "%s%n",
        "%2s%n", "%c%n", " %c%n", "%[0-5a]%n", "%[^] -]%n", "1%%%d%n",
    };
    for (int i = 0; i < 20000; i++) {
        union { uint64_t words[3]; char bytes[24]; } value = {{0}};
        int used = -1;
        random_text("0123456789011 ,-.af%]", 9);
        const char *format = ONE_OF(formats);
        int result = sscanf(text, format, &value, &used);
        printf("[%s] [%s]: %d %d %lx %lx\n", text, format, result, used, value.words[0], value.words[1]);
    }
    long double wide;
    double a, b, c;
    int hex, octal;
    int result = sscanf("1e4000 -0x1.8p1 Infinity 2.5E-3 0X1f 017", "%Lg%la%lf%le%i%i",
                        &wide, &a, &b, &c, &hex, &octal);
    printf("%d %Lg %g %g %g %d %d\n", result, wide, a, b, c, hex, octal);
}

int main(void) {
    floats();
    integers();
    scanning();
}
