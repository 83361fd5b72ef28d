/* constexpr objects are constants, auto takes the converted type, and typeof_unqual drops qualifiers. */
//@ flags: -std=c23
#include <assert.h>

#define HAS_TYPE(value, type) _Generic(value, type: true, default: false)

constexpr int size = 2 * 3;
constexpr double ratio = 1.0 / 4;
constexpr struct { int low, high; } range = {1, size};
static int table[size] = {[size - 1] = range.high};
static double derived = ratio * size;

int main(void)
{
    constexpr unsigned local = size + 1;
    const volatile short qualified = 3;
    auto copy = qualified;
    auto decayed = table;
    const auto real = 1.5f;
    typeof(qualified) same = 0;
    typeof_unqual(qualified) plain = 0;
    static_assert(local == 7 && HAS_TYPE(&local, const unsigned *));
    static_assert(HAS_TYPE(&copy, short *) && HAS_TYPE(&decayed, int **) && HAS_TYPE(&real, const float *));
    static_assert(HAS_TYPE(&same, const volatile short *) && HAS_TYPE(&plain, short *));
    switch (decayed[5]) {
    case size: assert(derived == 1.5 && copy == 3 && *&size == 6); return 0;
    default: return 1;
    }
}
