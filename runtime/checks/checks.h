/* What the parts of the support for --checked share.

   Every checked object holds a copy of this code, so that any linker can link it. The names are
   weak, and the linker keeps one of each. All state is in one variable, which shared libraries
   share with their program. Of the C library only fflush, vsnprintf and errno are used. */
#pragma once

#include "internal.h"

#define SHARED __attribute__((weak, visibility("hidden")))

/* The tables of one object, as src/object/elf/check_tables.rs writes them. Texts are offsets into `text`. */
typedef struct {
    uint32_t file, line, column, function;
    /* The place of the call, if this function was inlined there. */
    uint32_t caller;
    /* What to say if the check here fails. */
    uint32_t message;
    uint32_t is_call;
} Place;

/* The code from `offset` on was written at `place`. */
typedef struct {
    uint32_t offset, place;
} LineRange;

typedef struct {
    uintptr_t start;
    uint32_t size, definition, first_line_range, line_range_count;
} Function;

typedef struct Unit {
    struct Unit *next;
    const Function *functions;
    const LineRange *line_ranges;
    const Place *places;
    const char *text;
    uint32_t function_count;
    /* It will be part of an executable, so it is never unloaded. */
    uint32_t is_in_program;
} Unit;

#define NO_PLACE UINT32_MAX

typedef struct {
    /* Generated code reads these two. The byte at address `a` must not be used if the byte at
       `shadow + min(a, limit)` is not zero. */
    uintptr_t limit;
    unsigned char *shadow;
    uint64_t shadow_before_start;
    struct Heap *heap;
    Unit *units;
    bool is_locked, is_reporting, has_program;
    /* Return addresses of calls that are known to ignore a missing value. */
    uintptr_t harmless_calls[64];
} State;

extern State __ccomp_checks;
#define state __ccomp_checks

/* What a frame pointer points to. */
typedef struct Frame {
    const struct Frame *caller;
    uintptr_t return_address;
} Frame;

/* A point in a running function. `code` lies within an instruction. */
typedef struct {
    uintptr_t code;
    const Frame *frame;
} Point;

static inline Point caller_of(const Frame *frame) { return (Point){frame->return_address - 1, frame->caller}; }
#define CALLER caller_of(__builtin_frame_address(0))

/* `place` is null if the code is not checked. */
typedef struct {
    const Unit *unit;
    const Place *place;
} Site;

/* Addresses below this are a null pointer, or near one. */
enum { NULL_PAGES = 1 << 16 };

SHARED Site __ccomp_site(uintptr_t code);
SHARED void __ccomp_begin_report(Point where);
SHARED void __ccomp_say(const char *format, ...) __attribute__((format(printf, 1, 2)));
SHARED void __ccomp_say_where(const char *event, uintptr_t code);
SHARED _Noreturn void __ccomp_end_report(Point where);
SHARED void __ccomp_start_heap(void);
SHARED bool __ccomp_describe_heap_access(uintptr_t start, size_t size);
SHARED void __ccomp_keep_heap_across_fork(void);
SHARED void __ccomp_catch_faults(void);

static inline _Noreturn void stop_program(void) {
    enum { EX_SOFTWARE = 70 };
    for (;;) system_call(SYS_exit_group, EX_SOFTWARE);
}
