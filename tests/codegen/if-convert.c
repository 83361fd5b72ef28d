// pass: if-convert

// IR choose: select
// IR-NOT choose: brif
int choose(int c, int a, int b) {
    int x;
    if (c > 3) x = a + 1;
    else x = b;
    return x;
}

/* The division may trap, so it keeps its guard. */
// IR guarded: brif
int guarded(int a, int b) { return b ? a / b : 0; }
