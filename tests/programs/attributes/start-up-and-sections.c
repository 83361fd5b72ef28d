/* Constructors and destructors run by priority, and `used` entries of a named section form a table. */
#include <stdio.h>

__attribute__((constructor)) static void unranked(void) { puts("unranked"); }
__attribute__((constructor(200))) static void second(void) { puts("second"); }
__attribute__((constructor(101))) static void first(void) { puts("first"); }
__attribute__((destructor(101))) static void last(void) { puts("last"); }
__attribute__((destructor)) static void after_main(void) { puts("after main"); }

static const int one __attribute__((section("registry"), used)) = 1;
static const int twenty __attribute__((section("registry"), used)) = 20;
extern const int __start_registry[], __stop_registry[];

__attribute__((section("rare_code"), noinline)) static int placed(void) { return 300; }
extern const char __start_rare_code[];

int main(void)
{
    int sum = placed();
    for (const int *entry = __start_registry; entry < __stop_registry; entry++)
        sum += *entry;
    printf("%d %d\n", sum, (const void *volatile){__start_rare_code} == (void *)placed);
    return 0;
}
