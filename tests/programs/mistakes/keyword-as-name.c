//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int long = 5, wide = 2; //@ error: 'long'
    return wide;
}
