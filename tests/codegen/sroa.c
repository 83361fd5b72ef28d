// pass: sroa
struct pair {
    long low, high;
};
void next(void);

// IR-NOT sum: store
// IR-NOT sum: load
long sum(long a, long b) {
    struct pair p = {a, b};
    next();
    return p.low + p.high;
}
