// flags: -fno-tree-vectorize

/* The row is added to the pointer once, so the loop extends nothing and only scales its counter. */
// IR row: imul
// IR row: sextend
// IR row: iadd* v0,
// IR row: block*(*: i64
// IR row: load.f64
double row(const double *matrix, int width, int y) {
    double total = 0;
    for (int x = 0; x < width; x++)
        total += matrix[y * width + x];
    return total;
}
