/* Attributes on functions in each position, asm labels, and visibility as the dynamic linker sees it. */
//@ flags: -rdynamic -ldl
#include <dlfcn.h>
#include <setjmp.h>
#include "../show.h"

extern int mark(jmp_buf) __asm__("_setjmp") __attribute__((returns_twice));
static jmp_buf back;

__attribute__((visibility("hidden"))) int concealed(void) { return 1; }
int __attribute__((visibility("default"))) revealed(void) { return 2; }
int renamed __asm__("other_name") = 3;

inline __attribute__((always_inline)) int no_external_definition(int x) { return x + 1; }
static __attribute__((noinline, cold, noreturn)) void leave(int code) { longjmp(back, code); }
static int pure(const int *) __attribute__((pure, nonnull(1), warn_unused_result,));
static int pure(const int *__attribute__((unused)) value) { return *value; }

int main(void)
{
    volatile int passes = 0;
    void *self = dlopen(0, RTLD_NOW);
    if (mark(back) < 3)
        leave(++passes);
    SHOW(passes);
    SHOW(dlsym(self, "concealed") == 0 && dlsym(self, "revealed") == revealed);
    SHOW(dlsym(self, "other_name") == &renamed);
    SHOW(no_external_definition(pure(&renamed)));
    SHOW(__has_attribute(packed) && __has_attribute(__cleanup__) && !__has_attribute(invented));
    return 0;
}
