/* From an address in the code to its place in the source. */
#include "checks.h"

PUBLIC State state = {.shadow = (unsigned char *)&state.shadow_before_start};

/* Each object has its own of this, and runs its own copy of the two functions below. */
extern Unit __ccomp_unit __attribute__((visibility("hidden")));

static void add_unit(void) {
    __ccomp_unit.next = state.units;
    state.units = &__ccomp_unit;
    __ccomp_start_heap();
    if (!__ccomp_unit.is_in_program || state.has_program) return;
    state.has_program = true;
    __ccomp_keep_heap_across_fork();
    __ccomp_catch_faults();
}

static void remove_unit(void) {
    for (Unit **link = &state.units; *link && !__ccomp_unit.is_in_program; link = &(*link)->next) {
        if (*link != &__ccomp_unit) continue;
        *link = __ccomp_unit.next;
        return;
    }
}

/* Before, and after, those of the program. */
static void (*const constructor)(void) __attribute__((used, section(".init_array.00000"))) = add_unit;
static void (*const destructor)(void) __attribute__((used, section(".fini_array.00000"))) = remove_unit;

static uint32_t place_in(const Unit *unit, const Function *function, uintptr_t offset) {
    const LineRange *line_ranges = unit->line_ranges + function->first_line_range;
    size_t low = 0, high = function->line_range_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (line_ranges[middle].offset <= offset) low = middle + 1;
        else high = middle;
    }
    return low ? line_ranges[low - 1].place : function->definition;
}

Site __ccomp_site(uintptr_t code) {
    for (const Unit *unit = state.units; unit; unit = unit->next) {
        for (const Function *function = unit->functions; function < unit->functions + unit->function_count; function++) {
            uintptr_t offset = code - function->start;
            if (offset < function->size) return (Site){unit, unit->places + place_in(unit, function, offset)};
        }
    }
    return (Site){0};
}
