//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 1;
    switch (n) {
    case 1; //@ error: expected ':'
        puts("one");
    }
}
