// Only arithmetic in long double uses the red zone.
//@ flags: -mno-red-zone
static double half(double x) { return x / 2; }
static long double twice(long double x) { return x + x; } //@ warning: W0830 red-zone

int main(void) { return twice(half(3)) != 3; }
