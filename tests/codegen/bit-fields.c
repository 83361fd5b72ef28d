struct flags {
    unsigned low : 3;
    int middle : 5;
    char neighbour;
};

// IR unsigned_field: band
// IR-NOT unsigned_field: sshr
unsigned unsigned_field(const struct flags *f) { return f->low; }

// IR signed_field: sshr
int signed_field(const struct flags *f) { return f->middle; }

/* `neighbour` is another memory location, which another thread may write. */
// IR set: load.i8
// IR set: store
// IR-NOT set: load.i16
// IR-NOT set: load.i32
void set(struct flags *f, int n) { f->middle = n; }
