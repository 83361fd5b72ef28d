// Recursion that becomes a loop or is inlined into itself, and calls of `const` functions that are shared or moved.
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct tree { struct tree *left, *right; };

static int visits;
unsigned fibonacci(unsigned n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
long factorial(int n) { return n ? n * factorial(n - 1) : 1; }
int size(struct tree *t) { return t ? 1 + size(t->left) + size(t->right) : 0; }
int mixed(int n) { return n == 0 ? 1 : n % 3 == 0 ? mixed(n - 1) : n % 3 == 1 ? 2 * mixed(n - 1) : 3 + mixed(n - 1); }
int alternating(int n) { return n ? n - alternating(n - 1) : 0; }
int counted_after(int n) { visits++; if (!n) return 0; int below = counted_after(n - 1); return below + visits; }
signed char narrow(int n) { return n ? narrow(n - 1) + 100 : 0; }

__attribute__((const, noinline)) static int quotient(int a, int b) { return a / b; }

int guarded(int count, int divisor) {
    int sum = 0;
    for (int i = 0; i < count; i++)
        if (divisor)
            sum += quotient(12, divisor) + quotient(12, divisor) + quotient(i, divisor);
    return sum;
}

int letters(const char *text) {
    int count = 0;
    for (; *text; text++) {
        errno = 0;
        strtol("99999999999999999999", 0, *text == '!' ? 10 : 0);
        count += (isalpha(*text) != 0) + 10 * (errno == ERANGE);
    }
    return count;
}

int main(void) {
    struct tree leaf = {0}, fork = {&leaf, &leaf}, root = {&fork, &leaf};
    volatile int n = 10;
    assert(fibonacci(n) == 55 && factorial(n) == 3628800 && size(&root) == 5);
    assert(mixed(n) == 58 && alternating(n) == 5 && counted_after(n) == 110 && narrow(n) == -24);
    assert(guarded(n, n - 10) == 0 && guarded(n, 4) == 68);
    assert(letters("a1b!") == 42);
    assert(strcmp("ab", "ab") == 0 && strcmp("a\0b", "a") == 0 && strcmp("a", "ab") < 0 && strcmp("\xff", "b" + 0) > 0);
}
