// pass: dynamic-frame
void fill(char *, char *);

/* The stack pointer moves, so the local is found from the frame pointer, and nothing is called to make room. */
// ASM both: subq %rdi, %rsp
// ASM both: leaq -*(%rbp), %rdi
// ASM both: leave
// ASM-NOT both: call*ccomp
void both(int n) {
    char fixed[40];
    fill(fixed, __builtin_alloca(n));
}
