// flags: -fcf-protection
long next(long);
__thread int depth;

// ASM saved: endbr64
// ASM saved: pushq %rbp
// ASM saved: pushq %r
// ASM saved: popq %r
// ASM saved: popq %rbp
// ASM-NOT saved: movq %rbp, %rsp
long saved(long n) { return next(n) + n; }

// ASM entered: %fs:0
// ASM-NOT entered: __tls_get_addr
int entered(void) { return ++depth; }

// ASM ordered: comisd
// ASM-NOT ordered: ucomisd
int ordered(double a, double b) { return a < b; }

// ASM equal: ucomisd
int equal(double a, double b) { return a == b; }

/* The first dispatch, and one for each of the two handlers that go on. */
// ASM interpret: notrack jmp
// ASM interpret: notrack jmp
// ASM interpret: notrack jmp
// ASM-NOT interpret: cmov
long interpret(const unsigned char *pc, long n) {
    static void *const handlers[] = {&&add, &&call, &&stop};
    goto *handlers[*pc++];
add:
    n += 3;
    goto *handlers[*pc++];
call:
    n = next(n);
    goto *handlers[*pc++];
stop:
    return n;
}

/* The helpers for long double keep out of the red zone. */
// ASM-NOT ccomp.extended_add: -*(%rsp)
long double extended(long double a, long double b) { return a + b; }

/* Neither needs the stack. */
// ASM-NOT twice: %rbp
long twice(long n) { return 2 * n; }

// ASM onward: jmp next
// ASM-NOT onward: %rbp
long onward(long n) { return next(n + 1); }

// ASM seventh: pushq %rbp
long seventh(long a, long b, long c, long d, long e, long f, long g) { return g; }
