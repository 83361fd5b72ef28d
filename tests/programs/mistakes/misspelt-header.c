//@ flags: -Wall

#include <studio.h> //@ error: studio.h

int main(void) {
    return 0;
}
