// Members of a long structure are found by name, anonymous ones included.
#include <assert.h>
#include <stddef.h>

#define FOUR(p) int p##0, p##1, p##2, p##3;
#define SIXTEEN(p) FOUR(p##0) FOUR(p##1) FOUR(p##2) FOUR(p##3)
#define SIXTY_FOUR(p) SIXTEEN(p##0) SIXTEEN(p##1) SIXTEEN(p##2) SIXTEEN(p##3)

struct wide {
    SIXTY_FOUR(a)
    int : 32;
    union {
        int shared;
        struct { SIXTY_FOUR(b) int deepest; };
    };
    int last;
};

int main(void) {
    struct wide w = {.a123 = 1, 2, .deepest = 3, .last = 4};
    assert(offsetof(struct wide, a333) == 63 * 4 && offsetof(struct wide, shared) == 65 * 4);
    assert(offsetof(struct wide, b001) == 66 * 4 && offsetof(struct wide, last) == 130 * 4);
    assert(w.a123 == 1 && w.a130 == 2 && w.deepest == 3 && w.last == 4);
}
