// pass: simplify

// IR same_twice: iconst.i32 0
// IR-NOT same_twice: imul
int same_twice(int a, int b) { return a * b - a * b; }

// IR tenth: umulhi
// IR-NOT tenth: udiv
unsigned long tenth(unsigned long n) { return n / 10; }

// IR rotated: rotl
unsigned rotated(unsigned n) { return n << 5 | n >> 27; }

void never(void);

// IR-NOT implied: call
void implied(int n) {
    if (n > 10 && n < 5) never();
}
