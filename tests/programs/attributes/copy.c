// The attribute copy takes over what another declaration has.
#include <stdint.h>
#include <stdio.h>

__attribute__((aligned(256), section("gathered"))) int model = 1;
__attribute__((copy(model))) int follower = 2;
__attribute__((constructor)) static void first(void) { puts("first"); }
__attribute__((copy(first))) int object = 3;
extern char __start_gathered[], __stop_gathered[];

int main(void) {
    char *place = (char *)&follower;
    printf("%d %d\n", (int)((uintptr_t)place % 256), place >= __start_gathered && place < __stop_gathered);
}
