/* The System V ABI for x86-64, section 3.2.3. */
struct mixed {
    double real;
    long whole;
};
struct floats {
    float x, y;
};
struct large {
    long words[3];
};

// IR split: (f64, i64) -> f64, i64
struct mixed split(struct mixed m) { return m; }

// IR packed: (f64) -> f64
struct floats packed(struct floats f) { return f; }

/* The result goes where %rdi points, and that address comes back in %rax. */
// IR in_memory: (i64) -> i64
// ASM in_memory: %rdi, %rax
struct large in_memory(void) { return (struct large){{1, 2, 3}}; }

// ASM seventh: 16(%rbp)
long seventh(long a, long b, long c, long d, long e, long f, long g) { return g; }

// IR wide: (i64, i64) -> i64, i64
__int128 wide(__int128 n) { return n; }
