// pass: peephole
long next(long);
void use(int);

// ASM compared: cmpb $68, 9(%rdi)
// ASM-NOT compared: movz
void compared(const unsigned char *node) {
    if (node[9] == 68)
        use(1);
}

/* The width of a volatile access stays. */
// ASM flagged: (%rdi), %e
// ASM-NOT flagged: testb *(%rdi)
void flagged(volatile int *flags) {
    if (*flags & 4)
        use(1);
}

static int calls;
// ASM counted: addl $1, calls(%rip)
// ASM-NOT counted: leaq
void counted(void) { calls++; }

// ASM less: xorl
// ASM less: setl
// ASM-NOT less: movz
void less(long a, long b, long c) { use(b < c); }

// ASM lowest: tzcnt
// ASM-NOT lowest: cmov
int lowest(unsigned long bits) { return __builtin_ctzl(bits); }

// ASM chosen: jae
// ASM chosen: jmpq *%r
// ASM-NOT chosen: cmov
long chosen(int kind, long n) {
    switch (kind) {
    case 0: return next(n) + 1;
    case 1: return n * 3;
    case 2: return n ^ 9;
    case 3: return n >> 2;
    case 4: return -n;
    }
    return 0;
}

// ASM copied: movq %rdi, %r
// ASM-NOT copied: leaq (%rdi)
long copied(long n) { return next(next(n) + n) + n; }

// ASM highest: bsrl
// ASM-NOT highest: subl
// ASM-NOT highest: xorl
int highest(unsigned bits) { return 31 - __builtin_clz(bits); }

// ASM truncated: cvttsd2si
// ASM-NOT truncated: ucomisd
int truncated(double x) { return x; }

// ASM divided: idivl
// ASM-NOT divided: test
int divided(int a, int b) { return a / b; }
