// Each case runs in a child, once with a length that fits exactly and once with one more.
#define _GNU_SOURCE
#include <alloca.h>
#include <fcntl.h>
#include <poll.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wchar.h>

struct record { char name[8]; char rest[40]; char tail[1]; };
static char global[8], source[64] = "abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz";
static volatile int one = 1, eight = 8;

// A string that takes `n` bytes.
static __attribute__((noipa)) const char *text(size_t n) { return source + 53 - n; }
static __attribute__((noipa)) void *hide(void *pointer) { return pointer; }
static __attribute__((noipa, alloc_size(2))) void *take(int tag, size_t size) { return malloc(size + 16); }
static void fill(char *to, size_t n) { memset(to, 1, n); }
static void describe(char *to, int n) {
    snprintf(to, 256, "%d", n), snprintf(to, 256, "%x", n), snprintf(to, 256, "%o", n), snprintf(to, 256, "%u", n);
}

#define CASES(X) \
    X(array, char b[8]; memcpy(b, source, n); hide(b)) \
    X(global_array, strcpy(global, text(n))) \
    X(offset, char b[12]; memset(b + 4, 0, n); hide(b)) \
    X(member, struct record r; strcpy(r.name, text(n)); hide(&r)) \
    X(member_by_pointer, struct record *r = hide(malloc(99)); strcpy(r->name, text(n)); hide(r)) \
    X(bytes_of_members, struct record r; memset(r.name, 0, n + 41); hide(&r)) \
    X(trailing_array, struct record *r = hide(malloc(99)); strcpy(r->tail, text(n)); hide(r)) \
    X(variable, char b[10], *p = b; p += 2; strcpy(p, text(n)); hide(b)) \
    X(backwards, char b[10], *p = b + 6; p = p - 4; memcpy(p, source, n); hide(b)) \
    X(either, char a[8], b[8]; memcpy(one ? a : b, source, n); hide(a); hide(b)) \
    X(larger, char a[4], b[8]; snprintf(one ? a : b, n, "%d", one); hide(a); hide(b)) \
    X(larger_variable, char a[4], b[8], *p = b; if (one) p = a; snprintf(p, n, "%d", one); hide(a); hide(b)) \
    X(walking, struct record r; char *p = r.name; for (int i = 0; i < 3 * one; i++) p = p + 4; \
      strcpy(p, text(8)); hide(&r)) \
    X(formatting_helper, char b[32]; describe(b, 1); describe(b, 2); describe(global, 3); hide(b)) \
    X(allocated, char *p = malloc(8); strcpy(p, text(n)); hide(p)) \
    X(reallocated, char *p = hide(malloc(2)); p = realloc(p, 8); memcpy(p, source, n); hide(p)) \
    X(zeroed, int *p = calloc(2, sizeof *p); memcpy(p, source, n); hide(p)) \
    X(own_allocator, char *p = take(0, 8); memcpy(p, source, n); hide(p)) \
    X(dynamic, char *p = malloc(strlen(text(8)) + 1); strcpy(p, text(n)); hide(p)) \
    X(dynamic_stack, char *p = alloca(eight); memcpy(p, source, n); hide(p)) \
    X(dynamic_array, char b[eight]; memcpy(b, source, n); hide(b)) \
    X(dynamic_offset, char *p = malloc(9); memcpy(p + one, source, n); hide(p)) \
    X(helper, char b[8]; fill(b, n); hide(b)) \
    X(container, struct record r; char *p = r.rest; \
      struct record *whole = (struct record *)(p - offsetof(struct record, rest)); memset(whole, 0, n + 30); hide(&r)) \
    X(unknown, char b[16], *p = one ? hide(b) : global; memcpy(p, source, n); hide(b)) \
    X(formatted, char b[8]; sprintf(b, "%s", text(n)); hide(b)) \
    X(bounded_format, char b[8]; snprintf(b, n, "%d %g", one, 2.0); hide(b)) \
    X(appended, char b[8] = "a"; strcat(b, text(n - 1)); hide(b)) \
    X(bounded_append, char b[8] = "abc"; strncat(b, source, n - 4); hide(b)) \
    X(bounded_copy, char b[8]; strncpy(b, "a", n); hide(b)) \
    X(wide, wchar_t b[8]; wmemset(b, 0, n); hide(b)) \
    X(reading, char b[8]; one = read(-1, b, n)) \
    X(reading_lines, char b[8]; hide(fgets(b, n + 9 * (n - 8), fmemopen(source, 50, "r")))) \
    X(polling, struct pollfd fds[8] = {0}; poll(fds, n, 0)) \
    X(descriptor_set, fd_set sets[2]; FD_SET(FD_SETSIZE - 9 + n, &sets[0]); hide(sets)) \
    X(writable_format, char b[] = "%n"; int count; b[0] = n == 8 ? 0 : '%'; printf(b, &count)) \
    X(missing_mode, one = open("/missing/file", n == 8 ? O_RDONLY : O_CREAT)) \
    X(beside_setjmp, jmp_buf back; char b[8]; if (!setjmp(back)) one = read(open("/missing", O_CREAT, 0), b, n))

#define DEFINE(name, ...) static __attribute__((noinline)) void name(size_t n) { __VA_ARGS__; }
CASES(DEFINE)

static const char *outcome(void (*run)(size_t), size_t n) {
    int status;
    if (fork() == 0) {
        close(2);
        run(n);
        _exit(0);
    }
    wait(&status);
    return status == 0 ? "passes" : WTERMSIG(status) == SIGABRT ? "aborts" : "fails";
}

int main(void) {
#define RUN(name, ...) printf("%s: %s, %s\n", #name, outcome(name, eight), outcome(name, eight + 1));
    CASES(RUN)
}
