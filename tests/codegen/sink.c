// pass: sink
void use(int);

// IR rarely: brif
// IR rarely: imul
void rarely(int c, int a, int b) {
    int product = a * b;
    if (c) use(product);
}
