// Attributes that ask for a message when something is used.
__attribute__((deprecated("use next"))) int previous(void);
typedef int old_t __attribute__((deprecated));
struct options { int size __attribute__((deprecated)); int length; };
enum { LEGACY [[deprecated]], CURRENT };
__attribute__((warning("slow"), noinline)) int search(int key) { return key; }

int use(struct options *options) {
    old_t sum = previous(); //@ warning: W0828 use next
    //@ warning(-1): W0828 old_t
    sum += options->size; //@ warning: W0828 size
    sum += LEGACY; //@ warning: W0828 LEGACY
    return sum + options->length + CURRENT;
}

int previous(void) { return 0; }

int main(int argc, char **argv) {
    return search(argc) - 1; //@ warning: W0829 slow
}
