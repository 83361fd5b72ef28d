// flags: -O0
// pass: tail-calls
int next(int);

// ASM demanded: jmp next
// ASM-NOT demanded: call
int demanded(int n) { __attribute__((musttail)) return next(n + 1); }
