//@ flags: -Wall
#include <stdio.h>

int main(void) {
    int n = 0;
    retrun n; //@ error: 'retrun'
}
