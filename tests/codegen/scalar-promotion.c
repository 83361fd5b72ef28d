// flags: -fno-tree-vectorize
// pass: scalar-promotion

// IR total: load.i64
// IR total: jump
// IR total: store
void total(long *sum, const int *a, int n) {
    do *sum += *a++;
    while (--n);
}
