// A value that does not fit its integer type gives some number, as under gcc, and does not stop the program.
#define CONVERT(type) do { volatile type huge = -1e30; volatile int unspecified = huge; } while (0)

int main(void) {
    CONVERT(float);
    CONVERT(double);
    CONVERT(long double);
    CONVERT(_Float128);
}
