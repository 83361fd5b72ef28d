// Operands, assignments, calls and members of the wrong type.
struct point { int x, y; unsigned flag : 1; };
void quiet(void);
int add(int a, int b);

int main(void) {
    struct point p = { 0 }, *q = &p;
    const int fixed = 1;
    register int fast = 0;
    int n = 0, *pointer = &n, row[2];
    double real = 1;

    n = p + 1; //@ error: E0501 '+' does not apply to 'struct point' and 'int'
    n = real % 2; //@ error: E0501 '%'
    n = *n; //@ error: E0501 needs a pointer
    n = n[1]; //@ error: E0501 indexed
    n = row[real]; //@ error: E0501 index must be an integer
    n = p; //@ error: E0502 assigning 'struct point' to 'int'
    n = pointer; //@ error: E0503 integer from a pointer
    pointer = n; //@ error: E0503 pointer from an integer
    pointer = &real; //@ error: E0504
    pointer = &fixed; //@ warning: W0501
    add(1); //@ error: E0505 too few
    add(1, 2, 3); //@ error: E0505 too many
    add(1, p); //@ error: E0502 argument 2 of 'add'
    n(); //@ error: E0506
    n = quiet(); //@ error: E0507
    p.z = 1; //@ error: E0508 no member named 'z'
    q.x = 1; //@ error: E0509
    p->x = 1; //@ error: E0509
    n + 1 = 2; //@ error: E0510
    row = pointer; //@ error: E0510 array
    pointer = &(n + 1); //@ error: E0510
    fixed = 2; //@ error: E0511 'fixed'
    fixed++; //@ error: E0511 'fixed'
    n = (int)p; //@ error: E0512
    if (p) n = 0; //@ error: E0514
    n = _Generic(n, long: 1); //@ error: E0515
    pointer = &fast; //@ error: E0516 register
    (void)&p.flag; //@ error: E0516 bit-field
    n = __builtin_isnan(n); //@ error: E0517
    n = sizeof(L"wide" u"narrow"); //@ error: E0519
    n = n / 0; //@ warning: W0505
    n = n << 32; //@ warning: W0506
    n = 2147483647 + 1; //@ warning: W0507
    n = 'ab'; //@ warning: W0508
    n = pointer == &real; //@ warning: W0503
    n = pointer == 1; //@ warning: W0504
    n = 0 ? 1 / 0 : sizeof(1 << 40);
    return p; //@ error: E0502 returning
}
