// IR twice: load
// IR twice: load
int twice(volatile int *p) { return *p + *p; }

// IR both_stores: store
// IR both_stores: store
void both_stores(volatile int *p) {
    *p = 1;
    *p = 2;
}

// IR unused: load
void unused(volatile int *p) { *p; }

// IR local: store
// IR local: load
int local(int n) {
    volatile int copy = n;
    return copy;
}

// IR spin: jump
// IR spin: load
// IR spin: brif
void spin(volatile int *flag) {
    while (!*flag) {}
}
