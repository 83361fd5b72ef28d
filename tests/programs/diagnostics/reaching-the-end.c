//@ flags: -Wimplicit-fallthrough
#include <assert.h>
#include <stdlib.h>
enum side { LEFT, RIGHT };

int empty(void) {}                                           //@ warning: W0804 'empty'
int one_arm(int n) { if (n) return 1; }                      //@ warning: W0804
int left_loop(int n) { for (;;) if (n) break; }              //@ warning: W0804
int no_default(int n) { switch (n) { case 1: return 1; } }   //@ warning: W0804
int skipped_loop(int n) { while (n) return 1; }              //@ warning: W0804

int both_arms(int n) { if (n) return 1; else return 2; }
int endless(int n) { while (1) if (n) return 1; }
int once(void) { do { return 1; } while (0); }
int exits(void) { exit(1); }
int asserts(void) { assert(!"reached"); }
int unreachable(void) { __builtin_unreachable(); }
int with_default(int n) { switch (n) { case 1: return 1; default: abort(); } }
int every_side(enum side side) { switch (side) { case LEFT: return 1; case RIGHT: return 2; } }
int constant(void) { switch (sizeof(char)) { case 1: return 1; case 2: break; } }

int falls(int n) {
    switch (n) {
    case 0:
    case 1:
        n++; //@ warning: W0817
    case 2:
        if (n) return 0; //@ warning: W0817
    case 3:
        n++;
        __attribute__((fallthrough));
    case 4:
        n++;
        /* Falls through. */
    case 5:
        exit(n);
    case 6:
        n++;
    default:
        break;
    }
    return n;
}

int main(void) {}
