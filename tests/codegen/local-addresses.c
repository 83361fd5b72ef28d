// pass: local-addresses
void fill(long *);

// IR later: call
// IR later: stack_addr
// IR later: load
long later(long n) {
    long x;
    fill(&x);
    return n + x;
}
