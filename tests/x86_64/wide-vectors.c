// A caller must have the registers in which its callee takes a vector.
typedef double widest __attribute__((vector_size(64)));
typedef double wide __attribute__((vector_size(32)));
struct wrapped { wide only[1]; };

__attribute__((target("avx"))) static struct wrapped with_avx(struct wrapped value) { return value; }
__attribute__((target("avx512f"))) static widest with_avx512(widest value) { return value; }

void without_avx(struct wrapped *value) {
    *value = with_avx(*value); //@ error: E0701 '-mavx'
}

__attribute__((target("avx2"))) void without_avx512(widest *value) {
    *value = with_avx512(*value); //@ error: E0701 '-mavx512f'
}
