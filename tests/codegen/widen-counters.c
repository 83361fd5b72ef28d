// pass: widen-counters
// flags: -fno-tree-vectorize

// IR-NOT sum: sextend
long sum(const long *numbers, int count) {
    long total = 0;
    for (int i = 0; i < count; i++)
        total += numbers[i];
    return total;
}

/* Nothing shows that this counter stays below 2 to the 32. */
// IR wrapping: uextend
long wrapping(const long *numbers, unsigned first, unsigned last) {
    long total = 0;
    for (unsigned i = first; i != last; i++)
        total += numbers[i];
    return total;
}
