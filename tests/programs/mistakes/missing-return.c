//@ flags: -Wall
#include <stdio.h>

int larger(int a, int b) {
    if (a > b)
        return a;
} //@ warning: without returning a value

int main(void) {
    printf("%d\n", larger(2, 1));
}
