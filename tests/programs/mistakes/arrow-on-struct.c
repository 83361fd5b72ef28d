//@ flags: -Wall
#include <stdio.h>

struct point {
    int x, y;
};

int main(void) {
    struct point p = {0, 0};
    return p->x; //@ error: is not a pointer
}
