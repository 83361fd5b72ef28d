// pass: carry-loads

/* Only the first iteration reads the element before its own. */
// IR decay: load.f64
// IR decay: block*(v*: i64, v*: f64):
// IR decay: fmul
void decay(double *levels, int count, double factor) {
    for (int i = 1; i < count; i++)
        levels[i] = levels[i - 1] * factor;
}

/* The second store may change what the first wrote. */
// IR-NOT shared: block1(v*: f64):
void shared(double *levels, double *other, int count) {
    for (int i = 1; i < count; i++) {
        levels[i] = levels[i - 1] * 3;
        other[i] = 0;
    }
}
