/* The printf family (C17 7.21.6.1), with POSIX's numbered arguments and C23's %b. Where the standard
   leaves a choice, such as how a null pointer prints, the choice is glibc's. */
#include "format.h"

static void drain(Sink *sink) {
    sink->failed |= sink->used && !__ccomp_write(sink->stream, sink->buffer, sink->used);
    sink->used = 0;
}

/* How much of `size` bytes can go into the buffer now. */
static size_t make_room(Sink *sink, size_t size) {
    if (size && sink->used == sink->capacity && sink->stream) drain(sink);
    return smaller(size, sink->capacity - sink->used);
}

void __ccomp_put(Sink *sink, const char *text, size_t size) {
    sink->total += size;
    for (size_t step; (step = make_room(sink, size)); text += step, size -= step, sink->used += step)
        __ccomp_copy(sink->buffer + sink->used, text, step);
}

void __ccomp_repeat(Sink *sink, char byte, long count) {
    if (count <= 0) return;
    sink->total += count;
    for (size_t step; (step = make_room(sink, count)); count -= step, sink->used += step)
        __ccomp_fill(sink->buffer + sink->used, byte, step);
}

long __ccomp_open_field(Sink *sink, const Conversion *c, const char *prefix, size_t size) {
    size_t prefix_size = __ccomp_length(prefix);
    long padding = c->width - (long)(prefix_size + size);
    if (!c->left && !c->zero_pad) __ccomp_repeat(sink, ' ', padding);
    __ccomp_put(sink, prefix, prefix_size);
    if (!c->left && c->zero_pad) __ccomp_repeat(sink, '0', padding);
    return c->left ? padding : 0;
}

static void fail(Sink *sink, int error) {
    errno = error;
    sink->failed = true;
}

static void put_text(Sink *sink, Conversion c, const char *text, size_t size) {
    c.zero_pad = false;
    long padding = __ccomp_open_field(sink, &c, "", size);
    __ccomp_put(sink, text, size);
    __ccomp_repeat(sink, ' ', padding);
}

static void put_string(Sink *sink, Conversion c, const char *text) {
    if (!text) text = c.precision < 0 || c.precision >= 6 ? "(null)" : "";
    const char *end = __ccomp_find(text, 0, c.precision < 0 ? SIZE_MAX : (size_t)c.precision);
    put_text(sink, c, text, end ? end - text : c.precision);
}

/* The "C" locale encodes only ASCII. */
static void put_wide(Sink *sink, Conversion c, const wchar_t *text, bool one_character) {
    long size = one_character;
    while (!one_character && size != c.precision && text[size]) size++;
    for (long i = 0; i < size; i++)
        if ((uint32_t)text[i] > 127) return fail(sink, EILSEQ);
    c.zero_pad = false;
    long padding = __ccomp_open_field(sink, &c, "", size);
    for (long i = 0; i < size; i++) __ccomp_repeat(sink, (char)text[i], 1);
    __ccomp_repeat(sink, ' ', padding);
}

static void put_integer(Sink *sink, Conversion c, uint64_t value) {
    static const unsigned char unused_bits[] = {[PLAIN] = 32, [CHAR] = 56, [SHORT] = 48, [WIDE] = 0, [WIDER] = 0};
    bool is_signed = c.letter == 'd' || c.letter == 'i', is_pointer = c.letter == 'p';
    int unused = is_pointer ? 0 : unused_bits[c.length];
    bool negative = is_signed && (int64_t)(value << unused) < 0;
    value = (negative ? -value : value) << unused >> unused;

    char prefix[4] = {0}, *prefix_end = prefix, kind = c.letter | 32;
    if (negative || (c.sign && (is_signed || is_pointer))) *prefix_end++ = negative ? '-' : c.sign;
    if (value && (is_pointer || (c.alternate && (kind == 'x' || kind == 'b'))))
        *prefix_end++ = '0', *prefix_end++ = is_pointer ? 'x' : c.letter;

    char digits[64], *end = digits + sizeof digits, *first = end;
    int shift = kind == 'b' ? 1 : kind == 'o' ? 3 : kind == 'x' || is_pointer ? 4 : 0;
    for (; value && shift; value >>= shift) *--first = hex_digits(c.letter)[value & ((1 << shift) - 1)];
    for (; value; value /= 10) *--first = '0' + value % 10;

    long zeros = (c.precision < 0 ? 1 : c.precision) - (end - first);
    if (zeros <= 0) zeros = c.alternate && kind == 'o';
    c.zero_pad &= c.precision < 0;
    long padding = __ccomp_open_field(sink, &c, prefix, zeros + (end - first));
    __ccomp_repeat(sink, '0', zeros);
    __ccomp_put(sink, first, end - first);
    __ccomp_repeat(sink, ' ', padding);
}

/* How an argument is passed. Integers and pointers share their registers and stack slots. */
typedef enum { NO_ARGUMENT, WORD, DOUBLE, LONG_DOUBLE } Passing;

static Passing passing(const Conversion *c) {
    switch (c->letter) {
    case 'a': case 'A': case 'e': case 'E': case 'f': case 'F': case 'g': case 'G':
        return c->length == WIDER ? LONG_DOUBLE : DOUBLE;
    case 'b': case 'B': case 'c': case 'd': case 'i': case 'n': case 'o':
    case 'p': case 's': case 'u': case 'x': case 'X':
        return WORD;
    default: return NO_ARGUMENT;
    }
}

static FloatBits next_argument(va_list *arguments, Passing passing) {
    FloatBits value = {0};
    if (passing == DOUBLE) value.as_double = va_arg(*arguments, double);
    else if (passing == LONG_DOUBLE) value.as_long_double = va_arg(*arguments, long double);
    else value.bits = va_arg(*arguments, uint64_t);
    return value;
}

/* Which arguments a conversion takes: a position from 1, NEXT or NONE. */
enum { NEXT = 0, NONE = -1 };
typedef struct {
    long width, precision, value;
} Positions;

/* `at` points just after the percent sign. */
static Positions parse_conversion(const char **at, Conversion *c) {
    Positions positions = {NONE, NONE, read_position(at)};
    *c = (Conversion){.precision = -1};
    for (;; ++*at) {
        if (**at == '-') c->left = true;
        else if (**at == '0') c->zero_pad = true;
        else if (**at == '#') c->alternate = true;
        else if (**at == '+' || **at == ' ') c->sign = c->sign == '+' ? '+' : **at;
        else if (**at != '\'') break;
    }
    if (**at == '*') ++*at, positions.width = read_position(at);
    else c->width = read_count(at);
    if (**at == '.') {
        if (*++*at == '*') ++*at, positions.precision = read_position(at);
        else c->precision = read_count(at);
    }
    c->length = read_length(at);
    if ((c->letter = **at)) ++*at;
    return positions;
}

typedef struct {
    const char *format;
    /* Only conversions without a position advance this. */
    va_list list;
} Arguments;

static Passing passing_at(const char *format, long position) {
    while (*format) {
        if (*format++ != '%') continue;
        Conversion c;
        if (parse_conversion(&format, &c).value == position) return passing(&c);
    }
    return WORD;
}

static FloatBits argument(Arguments *arguments, long position, Passing passing) {
    if (position == NEXT) return next_argument(&arguments->list, passing);
    va_list list;
    va_copy(list, arguments->list);
    for (long earlier = 1; earlier < position; earlier++) next_argument(&list, passing_at(arguments->format, earlier));
    FloatBits value = next_argument(&list, passing);
    va_end(list);
    return value;
}

static void put_value(Sink *sink, Conversion c, FloatBits value) {
    void *pointer = (void *)(uintptr_t)value.bits;
    if (passing(&c) != WORD)
        __ccomp_format_float(sink, c, value, c.length == WIDER ? LONG_DOUBLE_FORMAT : DOUBLE_FORMAT);
    else if (c.letter == 'c' && c.length == WIDE) put_wide(sink, c, &(wchar_t){(wchar_t)value.bits}, true);
    else if (c.letter == 'c') put_text(sink, c, &(char){(char)value.bits}, 1);
    else if (c.letter == 's' && c.length == WIDE && pointer) put_wide(sink, c, pointer, false);
    else if (c.letter == 's') put_string(sink, c, pointer);
    else if (c.letter == 'n') store_integer(pointer, c.length, sink->total);
    else if (c.letter == 'p' && !pointer) put_text(sink, c, "(nil)", 5);
    else put_integer(sink, c, value.bits);
}

static void convert(Sink *sink, const char **at, Arguments *arguments) {
    const char *start = (*at)++;
    Conversion c;
    Positions positions = parse_conversion(at, &c);
    if (positions.width != NONE) c.width = (int)argument(arguments, positions.width, WORD).bits;
    if (positions.precision != NONE) c.precision = (int)argument(arguments, positions.precision, WORD).bits;
    if (c.width < 0) c.left = true, c.width = -c.width;
    if (c.width > INT_MAX || c.precision > INT_MAX) fail(sink, EOVERFLOW);
    else if (passing(&c) != NO_ARGUMENT) put_value(sink, c, argument(arguments, positions.value, passing(&c)));
    else if (c.letter == '%') __ccomp_put(sink, "%", 1);
    else if (c.letter == 'm') put_string(sink, c, strerror(errno));
    else if (c.letter) __ccomp_put(sink, start, *at - start);
    else fail(sink, EINVAL);
}

static int format_into(Sink *sink, const char *format, va_list list) {
    Arguments arguments = {.format = format};
    va_copy(arguments.list, list);
    while (*format && !sink->failed) {
        const char *literal = format;
        while (*format && *format != '%') format++;
        __ccomp_put(sink, literal, format - literal);
        if (*format) convert(sink, &format, &arguments);
        if (sink->total > INT_MAX) fail(sink, EOVERFLOW);
    }
    va_end(arguments.list);
    if (sink->stream) drain(sink);
    return sink->failed ? -1 : (int)sink->total;
}

static int to_stream(FILE *stream, const char *format, va_list list) {
    char buffer[1024];
    return format_into(&(Sink){.buffer = buffer, .capacity = sizeof buffer, .stream = stream}, format, list);
}
EXPORT_AS(to_stream, vfprintf);

static int to_string(char *text, size_t size, const char *format, va_list list) {
    Sink sink = {.buffer = text, .capacity = size ? size - 1 : 0};
    int result = format_into(&sink, format, list);
    if (size) text[sink.used] = 0;
    return result;
}
EXPORT_AS(to_string, vsnprintf);

PUBLIC int vprintf(const char *format, va_list list) { return to_stream(stdout, format, list); }
PUBLIC int vsprintf(char *text, const char *format, va_list list) { return to_string(text, SIZE_MAX, format, list); }
PUBLIC int printf(const char *format, ...) { RETURN_WITH_LIST(to_stream, stdout); }
PUBLIC int fprintf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(to_stream, stream); }
PUBLIC int sprintf(char *text, const char *format, ...) { RETURN_WITH_LIST(to_string, text, SIZE_MAX); }
PUBLIC int snprintf(char *text, size_t size, const char *format, ...) { RETURN_WITH_LIST(to_string, text, size); }
