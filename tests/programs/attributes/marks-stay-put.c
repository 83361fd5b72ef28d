//@ flags: -Werror
// A mark belongs to one declaration, even if a macro makes several from one token.
#define BOTH(name) struct old { int name __attribute__((deprecated)); }; struct new { int name; }; enum { name };
BOTH(size)

#define PAIR(name) typedef int name##_old __attribute__((deprecated)); typedef int name##_new;
PAIR(count)

// gcc finds the argument constant once it has inlined the function, so it has no call to warn of.
__attribute__((warning("not a constant"), noinline)) void variable(void) { __asm__(""); }
static inline void require_constant(int value) {
#ifdef __OPTIMIZE__
    if (!__builtin_constant_p(value))
        variable();
#endif
}

int main(void) {
    struct new value = {0};
    count_new count = size;
    require_constant(3);
    return value.size + count;
}
