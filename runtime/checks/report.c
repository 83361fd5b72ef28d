/* Writing a report: its place, its message and the call stack. */
#include <stdio.h>

#include "checks.h"

/* Of a deeper stack, only this many of the innermost and the outermost calls are shown. */
enum { INNERMOST_SHOWN = 16, OUTERMOST_SHOWN = 4 };

void __ccomp_say(const char *format, ...) {
    char line[4608];
    va_list values;
    va_start(values, format);
    int length = vsnprintf(line, sizeof line, format, values);
    va_end(values);
    if (length > 0) system_call(SYS_write, 2, line, smaller(length, sizeof line - 1));
}

void __ccomp_begin_report(Point where) {
    /* Another thread is about to end the program. */
    while (__atomic_exchange_n(&state.is_reporting, true, __ATOMIC_ACQUIRE)) system_call(SYS_sched_yield, 0);
    fflush(NULL);
    Site site = __ccomp_site(where.code);
    if (site.place) __ccomp_say("%s:%u:%u: ", site.unit->text + site.place->file, site.place->line, site.place->column);
    __ccomp_say("runtime error: ");
}

static void say_place(const Unit *unit, const Place *place) {
    __ccomp_say("in %s at %s:%u:%u\n", unit->text + place->function, unit->text + place->file, place->line, place->column);
}

void __ccomp_say_where(const char *event, uintptr_t code) {
    Site site = __ccomp_site(code);
    __ccomp_say("  the block was %s %s", event, site.place ? "" : "in code that is not checked\n");
    if (site.place) say_place(site.unit, site.place);
}

/* Gives the name of the outermost function that the code is in. */
static const char *say_call(Site site, bool is_shown) {
    for (const Place *place = site.place;; place = site.unit->places + place->caller) {
        if (is_shown) __ccomp_say("    "), say_place(site.unit, place);
        if (place->caller == NO_PLACE) return site.unit->text + place->function;
    }
}

static bool is_main(const char *name) {
    return name[0] == 'm' && name[1] == 'a' && name[2] == 'i' && name[3] == 'n' && !name[4];
}

/* Shows nothing if `total` is zero, and gives the figure to pass for it. Calls in a row from one place count once.
   The walk ends at unchecked code, which need not keep a frame pointer. */
static size_t walk_stack(Point point, size_t total) {
    size_t count = 0;
    const char *outermost = "";
    for (Site site; (site = __ccomp_site(point.code)).place; count++) {
        size_t repeats = 0;
        Point next = point.frame ? caller_of(point.frame) : (Point){0};
        for (; next.code == point.code; repeats++) next = caller_of(next.frame);
        bool is_shown = total && (count < INNERMOST_SHOWN || count + OUTERMOST_SHOWN >= total);
        outermost = say_call(site, is_shown);
        if (is_shown && repeats) __ccomp_say("    (%zu more of the same)\n", repeats);
        if (total && !is_shown && count == INNERMOST_SHOWN) __ccomp_say("    (calls left out)\n");
        point = next;
    }
    if (total && !is_main(outermost)) __ccomp_say("    in code that is not checked\n");
    return count;
}

void __ccomp_end_report(Point where) {
    size_t total = walk_stack(where, 0);
    __ccomp_say(total ? "  call stack:\n" : "  this happened in code that is not checked\n");
    walk_stack(where, total);
    stop_program();
}
