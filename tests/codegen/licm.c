// pass: licm
void use(int);

// IR scaled: imul
// IR scaled: jump
// IR scaled: call
void scaled(int n, int x, int y) {
    do use(x * y);
    while (--n);
}

unsigned long strlen(const char *);

/* The length is found once, before the loop. */
// IR spaces: call
// IR spaces: jump
// IR spaces: brif
int spaces(const char *text) {
    int count = 0;
    for (unsigned long i = 0; i < strlen(text); i++)
        count += text[i] == ' ';
    return count;
}

/* This loop may change it. */
// IR raised: jump
// IR raised: call
void raised(char *text) {
    for (unsigned long i = 0; i < strlen(text); i++)
        text[i] &= ~32;
}
