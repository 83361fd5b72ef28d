// Initialisers that do not suit their objects.
struct pair { int left, right; };
struct tail { int count; int items[]; };
int source(void);

int early = source(); //@ error: E0513 not a constant
int row[2] = 5; //@ error: E0607 braces
int full[2] = { 1, 2, 3 }; //@ warning: W0601
char word[2] = "long"; //@ warning: W0601
int text[] = "bytes"; //@ error: E0607 string
int outside[2] = { [2] = 1 }; //@ error: E0608 outside
struct pair indexed = { [0] = 1 }; //@ error: E0608 not an array
struct pair unknown = { .middle = 1 }; //@ error: E0508 'middle'
typedef int alias = 1; //@ error: E0607 typedef

int main(int argc, char **argv) {
    static int *address = &argc; //@ error: E0513
    int variable[argc] = { 1 }; //@ error: E0607 variable-length
    struct tail tail = { 1, { 2 } }; //@ error: E0607 flexible
}
