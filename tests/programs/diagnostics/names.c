// Undeclared, repeated and conflicting names. Each mistake is reported once.
int total;
long total; //@ error: E0304 conflicting types for 'total'
int limit = 1;
int limit = 2; //@ error: E0303 redefinition of 'limit'
int shared;
static int shared; //@ error: E0304 static after
static int hidden;
int hidden; //@ error: E0304 external after
typedef int count;
typedef long count; //@ error: E0304 typedef 'count'
enum { RED, GREEN, RED }; //@ error: E0303 'RED'
int GREEN; //@ error: E0304 different kind
int twice(int a, int a); //@ error: E0303 parameter 'a'
int area(int width);
int area(double width) { return width; } //@ error: E0304 conflicting types for 'area'
void once(void) {}
void once(void) {} //@ error: E0303 function 'once'
struct point { int x, x; }; //@ error: E0303 member 'x'
struct point { int y; }; //@ error: E0303 struct 'point'
union point *other; //@ error: E0407

int main(int argc, char **argv) {
    int argc; //@ error: E0303 'argc'
    int length = 0;
    lenght = 1; //@ error: E0301 'lenght' is not declared
    lenght = 2;
    compute(length); //@ error: E0302 'compute'
    compute(length);
again:
again: //@ error: E0303 label 'again'
    goto agian; //@ error: E0604 'agian'
}
