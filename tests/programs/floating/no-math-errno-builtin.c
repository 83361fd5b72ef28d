// With -fno-math-errno, a program's own sqrt can be just the builtin, which calls nothing for a negative argument.
//@ flags: -fno-math-errno -fno-builtin
int printf(const char *, ...);
double sqrt(double x) { return __builtin_sqrt(x); }
int main(void) {
    volatile double negative = -1;
    double root = sqrt(negative);
    printf("%d\n", root != root);
}
