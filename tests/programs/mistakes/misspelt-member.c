//@ flags: -Wall
#include <stdio.h>

struct box {
    int width, height;
};

int main(void) {
    struct box b = {1, 2};
    return b.hieght; //@ error: no member named 'hieght'
}
