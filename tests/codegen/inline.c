// pass: inline
static int square(int n) { return n * n; }
__attribute__((noinline)) static int cube(int n) { return n * n * n; }

// IR both: imul
// IR both: call
// IR-NOT both: call*(v0)
int both(int a, int b) { return square(a) + cube(b); }
