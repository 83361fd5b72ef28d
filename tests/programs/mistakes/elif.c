//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 2;
    if (n == 1) {
        puts("one");
    } elif (n == 2) { //@ error: 'elif'
        puts("two");
    }
}
