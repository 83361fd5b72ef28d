// With AVX, gcc passes these in registers that ccomp cannot reach.
//@ flags: -mavx
typedef double wide __attribute__((vector_size(32)));
typedef double narrow __attribute__((vector_size(16)));
struct wrapped { wide only[1]; };
struct pair { narrow low, high; };

wide outside(void);
void take_wrapped(struct wrapped);
void take_pair(struct pair);
void exported(wide value) {} //@ error: E0701 wider than 16 bytes
static wide private(wide value) { return value; }

void use(wide *value, struct wrapped *wrapped, struct pair *pair) {
    *value = private(*value);
    *value = outside(); //@ error: E0701 wider than 16 bytes
    take_wrapped(*wrapped); //@ error: E0701 wider than 16 bytes
    take_pair(*pair);
}
