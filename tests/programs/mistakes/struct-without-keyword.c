//@ flags: -Wall
#include <stdio.h>

struct point {
    int x, y;
};

int main(void) {
    point p = {1, 2}; //@ error: unknown type name 'point'
    return p.x;
}
