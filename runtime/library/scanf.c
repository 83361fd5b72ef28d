/* The scanf family (C17 7.21.6.2). A string is read as a stream whose buffer never refills. */
#include "floating.h"
#include "integer.h"
#include "stream.h"

typedef struct {
    FILE *stream;
    /* Bytes read so far, and how many more the current field may take. */
    long consumed, allowed;
} Scanner;

static int peek(Scanner *in) { return in->allowed ? peek_byte(in->stream) : EOF; }

static int advance(Scanner *in) {
    in->consumed++, in->allowed--;
    return *in->stream->next++;
}

static bool accept(Scanner *in, char c) { return peek(in) == (unsigned char)c && (advance(in), true); }

static void skip_space(Scanner *in) {
    while (is_space(peek(in))) advance(in);
}

static bool scan_integer(Scanner *in, char letter, Length length, void *place) {
    int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
    Integer n = {.negative = accept(in, '-')};
    if (!n.negative) accept(in, '+');
    bool has_digits = accept(in, '0');
    if (has_digits && (!base || base == 16) && (accept(in, 'x') || accept(in, 'X'))) base = 16;
    if (!base) base = has_digits ? 8 : 10;
    for (; digit_value(peek(in)) < base; has_digits = true) add_digit(&n, base, digit_value(advance(in)));
    if (has_digits && place) store_integer(place, length, integer_value(n, letter == 'd' || letter == 'i'));
    return has_digits;
}

/* The characters of a floating field. */
typedef struct {
    Scanner *in;
    size_t size;
    char text[2 * MOST_DIGITS];
} Spelling;

/* Takes the next character if it is `c`, in either case. */
static bool take(Spelling *s, char c) {
    int next = peek(s->in);
    if ((is_letter(next) ? next | 32 : next) != c) return false;
    s->text[s->size++] = advance(s->in);
    return true;
}

static bool take_word(Spelling *s, const char *word) {
    while (*word && take(s, *word)) word++;
    return !*word;
}

static bool take_digits(Spelling *s, int base) {
    size_t before = s->size;
    while (digit_value(peek(s->in)) < base) s->text[s->size++] = advance(s->in);
    return s->size > before;
}

static void take_sign(Spelling *s) {
    if (!take(s, '-')) take(s, '+');
}

static bool take_float(Spelling *s) {
    take_sign(s);
    if (take(s, 'n')) return take_word(s, "an");
    if (take(s, 'i')) return take_word(s, "nf") && (!take(s, 'i') || take_word(s, "nity"));
    bool zero = take(s, '0'), hexadecimal = zero && take(s, 'x');
    int base = hexadecimal ? 16 : 10;
    bool has_digits = take_digits(s, base) || (zero && !hexadecimal);
    if (take(s, '.')) has_digits |= take_digits(s, base);
    if (has_digits && take(s, hexadecimal ? 'p' : 'e')) take_sign(s), take_digits(s, 10);
    return has_digits;
}

static bool scan_float(Scanner *in, Length length, void *place) {
    Spelling s;
    s.in = in, s.size = 0;
    in->allowed = smaller(in->allowed, sizeof s.text - 1);
    if (!take_float(&s)) return false;
    s.text[s.size] = 0;
    if (!place) return true;
    if (length == WIDER) *(long double *)place = __ccomp_parse_float(s.text, NULL, LONG_DOUBLE_FORMAT).as_long_double;
    else if (length == WIDE) *(double *)place = __ccomp_parse_float(s.text, NULL, DOUBLE_FORMAT).as_double;
    else *(float *)place = __ccomp_parse_float(s.text, NULL, FLOAT_FORMAT).as_float;
    return true;
}

/* Reads what follows the '[' of a conversion. */
static bool read_set(const char **format, bool members[256]) {
    const unsigned char *at = (const unsigned char *)*format;
    bool negated = *at == '^';
    at += negated;
    __ccomp_fill(members, negated, 256);
    for (const unsigned char *first = at; at == first || *at != ']'; at++) {
        if (!*at) return false;
        bool is_range = *at == '-' && at != first && at[1] != ']' && at[-1] <= at[1];
        if (is_range) __ccomp_fill(members + at[-1], !negated, at[1] - at[-1]);
        else members[*at] = !negated;
    }
    *format = (const char *)at + 1;
    return true;
}

static void store_character(void *place, Length length, long index, int c) {
    if (place && length == WIDE) ((wchar_t *)place)[index] = c;
    else if (place) ((char *)place)[index] = (char)c;
}

static bool scan_text(Scanner *in, char letter, const char **format, Length length, void *place) {
    bool members[256];
    if (letter == '[' && !read_set(format, members)) return false;
    long size = 0;
    for (int c; (c = peek(in)) != EOF && (letter == 'c' || (letter == 's' ? !is_space(c) : members[c]));)
        store_character(place, length, size++, advance(in));
    if (size && letter != 'c') store_character(place, length, size, 0);
    return size;
}

static void *destination(va_list *list, long position) {
    if (!position) return va_arg(*list, void *);
    va_list copy;
    va_copy(copy, *list);
    while (--position) (void)va_arg(copy, void *);
    void *place = va_arg(copy, void *);
    va_end(copy);
    return place;
}

typedef enum { MATCHED, ASSIGNED, MISMATCH, NO_INPUT } Outcome;

static Outcome match(Scanner *in, char c) { return peek(in) == EOF ? NO_INPUT : accept(in, c) ? MATCHED : MISMATCH; }

/* `format` points just after the percent sign. */
static Outcome convert(Scanner *in, const char **format, va_list *list) {
    long position = read_position(format);
    bool suppressed = **format == '*';
    *format += suppressed;
    long width = read_count(format);
    Length length = read_length(format);
    char letter = *(*format)++;
    if (letter != 'c' && letter != '[' && letter != 'n') skip_space(in);
    if (letter == '%') return match(in, '%');
    void *place = suppressed ? NULL : destination(list, position);
    if (letter == 'n') {
        if (place) store_integer(place, length, in->consumed);
        return MATCHED;
    }
    if (peek(in) == EOF) return NO_INPUT;
    in->allowed = width ? width : letter == 'c' ? 1 : LONG_MAX;
    bool converted = false;
    switch (letter) {
    case 'c': case 's': case '[': converted = scan_text(in, letter, format, length, place); break;
    case 'd': case 'i': case 'o': case 'u': case 'x': case 'X':
        converted = scan_integer(in, letter, length, place);
        break;
    case 'p': converted = scan_integer(in, letter, WIDE, place); break;
    case 'a': case 'A': case 'e': case 'E': case 'f': case 'F': case 'g': case 'G':
        converted = scan_float(in, length, place);
    }
    return !converted ? MISMATCH : place ? ASSIGNED : MATCHED;
}

static int from_stream(FILE *stream, const char *format, va_list arguments) {
    Scanner in = {.stream = stream};
    va_list list;
    va_copy(list, arguments);
    int assigned = 0;
    Outcome outcome = MATCHED;
    while (*format && (outcome == MATCHED || outcome == ASSIGNED)) {
        char c = *format++;
        in.allowed = LONG_MAX;
        if (is_space(c)) skip_space(&in), outcome = MATCHED;
        else outcome = c == '%' ? convert(&in, &format, &list) : match(&in, c);
        assigned += outcome == ASSIGNED;
    }
    va_end(list);
    return outcome == NO_INPUT && !assigned ? EOF : assigned;
}
EXPORT_AS(from_stream, vfscanf);

static int from_string(const char *text, const char *format, va_list list) {
    unsigned char *bytes = (unsigned char *)text;
    return from_stream(&(FILE){.next = bytes, .end = bytes + __ccomp_length(text)}, format, list);
}
EXPORT_AS(from_string, vsscanf);

PUBLIC int vscanf(const char *format, va_list list) { return from_stream(stdin, format, list); }
PUBLIC int scanf(const char *format, ...) { RETURN_WITH_LIST(from_stream, stdin); }
PUBLIC int fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(from_stream, stream); }
PUBLIC int sscanf(const char *text, const char *format, ...) { RETURN_WITH_LIST(from_string, text); }
