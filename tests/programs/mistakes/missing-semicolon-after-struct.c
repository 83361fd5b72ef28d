//@ flags: -Wall
#include <stdio.h>

struct point {
    int x, y;
} //@ error: missing ';' after the definition

int main(void) {
    struct point p = {1, 2};
    printf("%d\n", p.x);
}
