// pass: commute

/* The sum is not needed again, so the product takes its register. */
// IR scaled: v4 = fmul v3, v0
double scaled(double a, double b, double c) { return a * (b + c) - a; }
