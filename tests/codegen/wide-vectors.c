// pass: wide-vectors
// flags: -O2 -mavx2
typedef int Wide __attribute__((vector_size(32)));

// ASM product: vpmulld*ymm
Wide product(Wide a, Wide b) { return a * b; }

// ASM add: vpaddw*ymm
void add(short *a, const short *b, int n) {
    for (int i = 0; i < n; i++) a[i] += b[i];
}
