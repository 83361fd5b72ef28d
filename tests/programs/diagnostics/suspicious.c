//@ flags: -Wall -Wextra
#define TRACE(x)
enum light { RED, AMBER, GREEN };
struct packet { int head[2]; char tail[1]; };
int grid[2][3];

int conditions(int a, int b, const char *s) {
    if (a = b) a++;          //@ warning: W0813 assigns
    if ((a = b)) a++;
    if (a & 1 == b) a++;     //@ warning: W0813 before the bitwise
    if ((a & 1) == b) a++;
    if (a == 1 || 2) a++;    //@ warning: W0814
    if (s != "text") a++;    //@ warning: W0822
    if (conditions) a++;     //@ warning: W0823
    if (a);                  //@ warning: W0603
    if (a) TRACE(a);
    while (*s++);
    return a;
}

int signs(int i, unsigned u, unsigned char byte, unsigned long size, enum light light) {
    return (i < u)           //@ warning: W0815 'int' with 'unsigned int'
        + (size == i)        //@ warning: W0815
        + (u < 10) + (byte < u) + ((i & 7) < size) + (byte + 1 < u) + (i == 5u) + (light < u) + ((long)i < u);
}

int lights(enum light light) {
    switch (light) { case RED: return 0; }    //@ warning: W0818 'AMBER' or 'GREEN'
    switch (light) { case RED: default: break; }
    switch (light) { case RED ... GREEN: break; }
    switch ((int)light) { case RED: break; }
    return 1;
}

int bounds(struct packet *p) {
    grid[2][0] = 1;          //@ warning: W0819 index 2 is outside 'int grid[2][3]'
    p->head[-1]++;           //@ warning: W0819 index -1
    if (0) return grid[0][9] / 0;
    return grid[1][3]        //@ warning: W0819 index 3
        + p->tail[5] + (&grid[1][3] != 0) + sizeof grid[7];
}

int *addresses(int n, int *p, struct packet whole) {
    static int kept;
    int *copy = p;
    if (n == 1) return &n;              //@ warning: W0820 'n'
    if (n == 2) return whole.head + 1;  //@ warning: W0820 'whole'
    return n == 3 ? &kept : &copy[1];
}

int main(void) {}
