// Teaching style: no headers, and a call that uses the real signature of a later definition.
//@ stdout: 6.25 4
int main(void) {
    int double_ = 0; // A local must not disturb reading ahead.
    printf("%g %d\n", square(2.5f) + double_, (int)strlen("four")); //@ warning: W0301 'square'
    return square(0);
}

static double square(double x) { return x * x; }
