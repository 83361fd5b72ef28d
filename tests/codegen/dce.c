// pass: dce

// IR-NOT count: imul
int count(const int *p) {
    int n = 0, unused = 1;
    for (; *p; p++, n++) unused *= *p;
    return n;
}
