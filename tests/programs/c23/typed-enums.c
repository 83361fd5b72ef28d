/* An enum with a fixed type has that type's size and range, and so do its enumerators. */
//@ flags: -std=c23
#include <assert.h>

enum small : unsigned char;
enum small : unsigned char { LOW, HIGH = 255 };
enum large : long long { FAR = -(1LL << 40), NEARER };

static_assert(sizeof(enum small) == 1 && sizeof HIGH == 1 && sizeof NEARER == 8);
static_assert(_Generic(LOW, unsigned char: true, default: false));

int main(void)
{
    struct { enum small kind : 2; } field = {3};
    enum small value = HIGH;
    assert(++value == LOW && NEARER - FAR == 1 && field.kind == 3);
}
