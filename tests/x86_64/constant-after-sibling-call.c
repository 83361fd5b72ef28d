// A function may end in an indirect jump, with its constants directly after it.
#include <stdio.h>

static void show(unsigned long x) { printf("%lx\n", x); }
static void (*volatile pointer)(unsigned long) = show;

__attribute__((noinline)) void low(unsigned long x) { pointer(x ^ 0xffffffff); }
__attribute__((noinline)) void wide(unsigned long x) { pointer(x ^ 0x123456789abcdef); }
__attribute__((noinline)) void mixed(unsigned long x) { pointer(x % 97 + 0x100000001); }

int main(void) { low(1000), wide(1000), mixed(1000); }
