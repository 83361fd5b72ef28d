// A caller must have the registers in which its callee takes a vector, unless it is never emitted.
typedef double wide __attribute__((vector_size(32)));
struct wrapped { wide only[1]; };

__attribute__((target("avx"))) static struct wrapped with_avx(struct wrapped value) { return value; }
static inline void unused(struct wrapped *value) { *value = with_avx(*value); }

void without_avx(struct wrapped *value) {
    *value = with_avx(*value); //@ error: E0517 '-mavx'
}
