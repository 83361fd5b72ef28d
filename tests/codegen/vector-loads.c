// pass: vector-loads

// ASM smaller: cmp*ps
// ASM-NOT smaller: cmp*ps*(
void smaller(float *a, const float *b, int n) {
    for (int i = 0; i < n; i++) {
        float x = a[i], y = b[i];
        a[i] = x < y ? x : y;
    }
}
