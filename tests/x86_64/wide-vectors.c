// Vectors of 64 bytes travel in two registers, which only this file's own functions know.
//@ flags: -mavx512f
typedef double widest __attribute__((vector_size(64)));
typedef double wide __attribute__((vector_size(32)));
struct wrapped { widest only[1]; };
struct pair { wide low, high; };

widest outside(void);
void take_wrapped(struct wrapped);
void take_pair(struct pair);
void exported(widest value) {} //@ error: E0701 64 bytes
static widest private(widest value) { return value; }
static wide with_avx(wide value) { return value; }

void use(widest *value, struct wrapped *wrapped, struct pair *pair) {
    *value = private(*value);
    *value = outside(); //@ error: E0701 64 bytes
    take_wrapped(*wrapped); //@ error: E0701 64 bytes
    take_pair(*pair);
}

__attribute__((target("no-avx"))) void without_avx(wide *value) {
    *value = with_avx(*value); //@ error: E0701 AVX register
}
