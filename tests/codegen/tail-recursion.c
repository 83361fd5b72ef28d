// flags: -O1
// pass: tail-recursion

// IR-NOT gcd: call
unsigned gcd(unsigned a, unsigned b) { return b ? gcd(b, a % b) : a; }

// IR-NOT factorial: call
unsigned factorial(unsigned n) { return n ? n * factorial(n - 1) : 1; }
