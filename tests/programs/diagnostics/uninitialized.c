//@ flags: -Wuninitialized
int get(void) { return 0; }
void set(int *p) { *p = 0; }
struct pair { int a, b; };

int plain(void) { int n; return n; }                                  //@ warning: W0803 'n'
int pointer(void) { int *p; return *p = 1; }                          //@ warning: W0803 'p'
int member(void) { struct pair p; return p.a; }                       //@ warning: W0803 'p'
int from_itself(void) { int n; n = n + 1; return n; }                 //@ warning: W0803
int counted(void) { int n; while (get()) if (get()) n++; return n; }  //@ warning: W0803
int first_round(void) { int c; while (c != 'q') c = get(); return c; } //@ warning: W0803
int set_too_late(void) { int n; int m = n; set(&n); return m; }       //@ warning: W0803
int fresh_each_round(void) {
    for (;;) { int n; if (get()) return n; n = 1; }                   //@ warning: W0803
}

int on_one_path(void) { int n; if (get()) n = 1; return n; }
int by_address(void) { int n; set(&n); return n; }
int unevaluated(void) { int n; (void)n; if (0) return n; return sizeof n; }
int in_an_earlier_round(void) {
    int previous;
    for (int i = 0;; i++) { if (i > 0) return previous; previous = i; }
}
int after_a_jump(void) {
    int n;
    goto start;
again:
    return n;
start:
    n = 1;
    goto again;
}

int main(void) {}
