// pass: counter-signs

// IR-NOT count_set: isub
int count_set(const unsigned *bits, long size) {
    int count = 0;
    for (long i = 0; i < size; i++)
        count += bits[i / 32] >> i % 32 & 1;
    return count;
}

/* This one may start below zero. */
// IR from_anywhere: isub
int from_anywhere(const unsigned *bits, long first, long size) {
    int count = 0;
    for (long i = first; i < size; i++)
        count += bits[i % 32];
    return count;
}
