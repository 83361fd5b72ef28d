/* Attributes, empty initialisers, digit separators, unnamed parameters, and labels anywhere. */
//@ flags: -std=c2x
#include "../show.h"

struct [[gnu::packed]] tight { char c; int i [[maybe_unused]]; };
enum state { OLD [[deprecated("use NEW")]], NEW };

[[nodiscard]] static int second([[maybe_unused]] int, int value) { return value; }

int main(void)
{
    int n = 3, fixed[4] = {};
    struct tight tight = {};
    SHOW(1'000'000 + 0xff'ff + 0b1'0);
    SHOW_REAL(1'0.2'5e0'1);
    SHOW(fixed[3] + tight.i + sizeof tight);
    SHOW_TYPE(u8'a');
    SHOW(__has_c_attribute(nodiscard) > 0 && !__has_c_attribute(invented));
    switch (n) {
    case 3:
        int declared = second(0, NEW);
        n += declared;
        [[fallthrough]];
    default:
    }
    SHOW(n);
    goto end;
end:
}
