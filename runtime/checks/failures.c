/* What generated code calls when a check fails, and the checks that are too long to be made in line. */
#include "checks.h"

static const char *message(Site site) { return site.place ? site.unit->text + site.place->message : ""; }

static void say_integer(uint128 value, bool is_signed) {
    char digits[41] = "", *first = digits + 40;
    bool is_negative = is_signed && value >> 127;
    if (is_negative) value = -value;
    /* In halves, because dividing 128 bits would need libgcc. */
    do {
        uint64_t high = value >> 64, middle = high % 10 << 32 | (uint32_t)(value >> 32);
        uint64_t low = middle % 10 << 32 | (uint32_t)value;
        *--first = '0' + low % 10;
        value = (uint128)(high / 10) << 64 | middle / 10 << 32 | low / 10;
    } while (value);
    __ccomp_say("%s%s", is_negative ? "-" : "", first);
}

/* In the message, %d and %u stand for an integer of one word, %D and %U for one of two words, %f for the
   bits of a double, and %% for itself. The caller passes only the words that it names. */
SHARED _Noreturn void __ccomp_check_failed(uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
    Point caller = CALLER;
    const uint64_t words[] = {a, b, c, d}, *word = words;
    __ccomp_begin_report(caller);
    for (const char *text = message(__ccomp_site(caller.code)); *text;) {
        int length = 0;
        while (text[length] && text[length] != '%') length++;
        __ccomp_say("%.*s", length, text);
        if (!text[length]) break;
        char directive = text[length + 1];
        text += length + 2;
        if (directive == '%') __ccomp_say("%%");
        else if (directive == 'd') __ccomp_say("%ld", (long)*word++);
        else if (directive == 'u') __ccomp_say("%lu", *word++);
        else if (directive == 'f') __ccomp_say("%.15g", (union { uint64_t bits; double value; }){*word++}.value);
        else say_integer((uint128)word[1] << 64 | word[0], directive == 'D'), word += 2;
    }
    __ccomp_say("\n");
    __ccomp_end_report(caller);
}

/* The caller has reached its end without a value. Only the place that called it knows whether that matters. */
SHARED void __ccomp_check_unused(void) {
    Point callee = CALLER, caller = caller_of(callee.frame);
    uintptr_t *harmless = &state.harmless_calls[caller.code % (sizeof state.harmless_calls / sizeof(uintptr_t))];
    if (__atomic_load_n(harmless, __ATOMIC_RELAXED) == caller.code) return;
    Site call = __ccomp_site(caller.code);
    if (call.place && call.place->is_call && *message(call)) {
        Site end = __ccomp_site(callee.code);
        __ccomp_begin_report(caller);
        __ccomp_say("'%s' %s\n", end.unit->text + end.place->function, message(call));
        __ccomp_end_report(callee);
    }
    __atomic_store_n(harmless, caller.code, __ATOMIC_RELAXED);
}

static _Noreturn void report_access(Point where, uintptr_t start, size_t size) {
    const char *access = message(__ccomp_site(where.code));
    __ccomp_begin_report(where);
    __ccomp_say("%s of %zu byte%s ", access, size, size == 1 ? "" : "s");
    if (start < NULL_PAGES) __ccomp_say("through a null pointer, at address 0x%lx\n", start);
    else if (!__ccomp_describe_heap_access(start, size)) __ccomp_say("at the invalid address 0x%lx\n", start);
    __ccomp_end_report(where);
}

SHARED _Noreturn void __ccomp_access_failed(uintptr_t start, size_t size) { report_access(CALLER, start, size); }

static bool is_usable(uintptr_t start, size_t size) {
    if (start >= state.limit) return true;
    const unsigned char *shadow = state.shadow + start, *end = shadow + smaller(size, state.limit - start);
    for (uint64_t word; end - shadow >= 8; shadow += 8) {
        __builtin_memcpy(&word, shadow, 8);
        if (word) return false;
    }
    while (shadow < end && !*shadow) shadow++;
    return shadow == end;
}

SHARED void __ccomp_check_range(uintptr_t start, size_t size) {
    if (!is_usable(start, size)) report_access(CALLER, start, size);
}

/* With its terminator. */
static size_t string_size(const char *text) {
    size_t size = 1;
    while (text[size - 1]) size++;
    return size;
}

/* For a string that is about to be read. Gives its size. */
SHARED size_t __ccomp_check_string(const char *text) {
    size_t size = is_usable((uintptr_t)text, 1) ? string_size(text) : 1;
    if (!is_usable((uintptr_t)text, size)) report_access(CALLER, (uintptr_t)text, size);
    return size;
}
