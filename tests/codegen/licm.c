// pass: licm
void use(int);

// IR scaled: imul
// IR scaled: jump
// IR scaled: call
void scaled(int n, int x, int y) {
    do use(x * y);
    while (--n);
}
