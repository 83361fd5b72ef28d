// flags: -O0
// pass: frame-readers
static inline __attribute__((always_inline)) void *caller(void) { return __builtin_return_address(0); }

// IR who: get_return_address
// IR-NOT who: call fn
void *who(void) { return caller(); }
