// pass: short-copies
#include <string.h>

static void copy(void *to, const void *from, size_t size) { memcpy(to, from, size); }

// IR-NOT word: call
// IR-NOT word: stack_addr
unsigned word(const char *bytes) {
    unsigned value;
    copy(&value, bytes, sizeof value);
    return value;
}
