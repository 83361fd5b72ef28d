/* The AAPCS64, section 6.8. */
// flags: --target=aarch64-unknown-linux-gnu
struct mixed {
    double real;
    long whole;
};
struct floats {
    float x, y, z;
};
struct large {
    long words[3];
};

// IR split: (i64, i64) -> i64, i64
struct mixed split(struct mixed m) { return m; }

// IR homogeneous: (f32, f32, f32) -> f32, f32, f32
struct floats homogeneous(struct floats f) { return f; }

// IR by_reference: (i64) -> i64
// IR by_reference: load.i64*+16
long by_reference(struct large l) { return l.words[2]; }

// IR in_memory: sret
struct large in_memory(void) { return (struct large){{1, 2, 3}}; }
