// pass: aligned-slots
void use(void *, void *);

// ASM by_frame: andq*$-64, %rsp
void by_frame(void) {
    _Alignas(64) char block[64];
    use(block, 0);
}

// ASM beside_alloca: andq*$-64
// ASM-NOT beside_alloca: andq*$-64, %rsp
void beside_alloca(int n) {
    _Alignas(64) char block[64];
    char other[n];
    use(block, other);
}
