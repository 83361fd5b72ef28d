// pass: fold-barrier
void next(char *);

// ASM distant: call
// ASM distant: movsb* (%r
// ASM-NOT distant: movsb*(%r*,%r*)
int distant(char *base, long offset) {
    char *p = base + offset;
    next(p);
    return *p;
}
