// pass: vectorize

// IR add: load.i32x4
// ASM add: paddd
void add(int *a, const int *b, int n) {
    for (int i = 0; i < n; i++) a[i] += b[i];
}

/* Another order would change the result. */
// IR-NOT sum: f32x4
float sum(const float *a, int n) {
    float total = 0;
    for (int i = 0; i < n; i++) total += a[i];
    return total;
}
