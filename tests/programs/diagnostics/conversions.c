//@ flags: -Wconversion
void convert(char c, int i, unsigned u, long l, float f, double d) {
    i = l;       //@ warning: W0825 'long' to 'int'
    c = i;       //@ warning: W0825
    f = i;       //@ warning: W0825 'int' to 'float'
    u = i;       //@ warning: W0826
    u = -1;      //@ warning: W0826 changes the sign
    u += i;      //@ warning: W0826
    i = d;       //@ warning: W0827
    f = d;       //@ warning: W0827
    i = 2.5;     //@ warning: W0827 changes the value
    f = 0.1;     //@ warning: W0827

    l = i, l = u, d = i, d = f, f = c, f = 0.5, i = 2.0, u = 5, i = (int)l;
    enum side { LEFT, RIGHT } side = i;
    i = side;
    c = c + 1, c++, c = i & 0x7f, c = u % 100, i = u >> 1, c = i < 0;
}

int main(void) {}
