// pass: unroll

// IR-NOT dot: brif
int dot(const int *a, const int *b) {
    int sum = 0;
    for (int i = 0; i < 3; i++) sum += a[i] * b[i];
    return sum;
}
