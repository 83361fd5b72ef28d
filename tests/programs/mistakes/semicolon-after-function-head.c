//@ flags: -Wall
#include <stdio.h>

int twice(int n); //@ error: ';' separates this function
{
    return 2 * n;
}

int main(void) {
    return twice(0);
}
