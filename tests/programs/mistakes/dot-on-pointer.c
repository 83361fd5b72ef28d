//@ flags: -Wall
#include <stdio.h>

struct point {
    int x, y;
};

int main(void) {
    struct point p = {0, 0}, *q = &p;
    return q.x; //@ error: is a pointer
}
