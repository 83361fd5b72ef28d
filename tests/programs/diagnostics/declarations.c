// Specifiers and declarators that name no type or no object.
short double odd; //@ error: E0401
static extern int both; //@ error: E0305
register int fast; //@ error: E0305
void nothing; //@ error: E0402 'nothing'
struct opaque unknown; //@ error: E0402 'unknown'
int negative[-1]; //@ error: E0404 negative
int fraction[1.5]; //@ error: E0404 integer
int size = 3;
int variable[size]; //@ error: E0410
int functions[2](void); //@ error: E0403
int array_result(void)[2]; //@ error: E0403
int mixed(void, int); //@ error: E0306
restrict int plain; //@ error: E0411
_Alignas(3) int crooked; //@ error: E0408 power of two
_Alignas(1) long loose; //@ error: E0408 lower
_Static_assert(sizeof(int) == 2, "needs a small int"); //@ error: E0307 needs a small int
char huge[1ull << 62]; //@ error: E0703 limit for one object
typedef short vast[1ull << 62]; //@ error: E0703 too large
_Static_assert(sizeof(char[1ull << 62]) == 1ull << 62, "a type may be larger than any object");
int copy __attribute__((alias("absent"))); //@ error: E0310
int placed __attribute__((section(4))); //@ error: E0308
int fancy __attribute__((glitter)); //@ warning: W0304 'glitter'
int; //@ warning: W0303
static untyped = 1; //@ error: E0309

struct fields {
    int wide : 33; //@ error: E0405 from 0 to 32 bits
    int named : 0; //@ error: E0405 zero
    float real : 3; //@ error: E0405 integer type
    struct fields self; //@ error: E0402 member 'self'
    int method(void); //@ error: E0406
    int open[]; //@ error: E0406 last member
    int last;
};

enum small : unsigned char { TOO_BIG = 256 }; //@ error: E0409
