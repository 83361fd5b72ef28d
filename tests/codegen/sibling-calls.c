// pass: sibling-calls
int next(int), fill(int *), many(int, int, int, int, int, int, int);

// ASM direct: jmp next
// ASM-NOT direct: call
int direct(int n) { return next(n + 1); }

// ASM indirect: jmp* *%
// ASM-NOT indirect: call
int indirect(int (*f)(int), int n) { return f(n); }

// ASM on_the_stack: , 16(%rbp)
// ASM on_the_stack: jmp many
int on_the_stack(int a, int b, int c, int d, int e, int f, int g) { return many(g, f, e, d, c, b, a); }

// ASM no_room: call* many
int no_room(int a) { return many(a, a, a, a, a, a, a); }

// ASM exposed: call* fill
int exposed(void) {
    int local;
    return fill(&local);
}
