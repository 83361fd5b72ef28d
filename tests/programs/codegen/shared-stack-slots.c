// Locals of disjoint scopes share memory, so a value must be copied out before its scope ends.
#include <stdio.h>

struct big { int v[100]; };

static int both(struct big a, struct big b) { return a.v[99] * 10 + b.v[99]; }
__attribute__((noinline)) static void fill(char *bytes) { bytes[0] = bytes[99999] = 1; }

#define SCOPE { char bytes[100000]; fill(bytes); sum += bytes[0]; }

// Without sharing, this recursion would need 40 MB of stack.
static int recurse(int depth) {
    int sum = 0;
    SCOPE SCOPE SCOPE SCOPE SCOPE SCOPE SCOPE SCOPE SCOPE SCOPE
    return depth ? sum + recurse(depth - 1) : sum;
}

int main(void) {
    printf("%d\n", both(({ struct big a = {.v[99] = 1}; a; }), ({ struct big b = {.v[99] = 2}; b; })));
    printf("%d\n", recurse(39));
}
