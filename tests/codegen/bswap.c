// pass: bswap

// IR big: load.i32
// IR big: bswap
unsigned big(const unsigned char *p) { return (unsigned)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3]; }

// IR little: load.i32
// IR-NOT little: ishl
unsigned little(const unsigned char *p) { return p[0] | p[1] << 8 | p[2] << 16 | (unsigned)p[3] << 24; }
