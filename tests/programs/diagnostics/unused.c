//@ flags: -Wall -Wextra -Wshadow
#define IGNORE(x) x
static int lonely;                      //@ warning: W0805 'lonely'
static int helper(void) { return 0; }   //@ warning: W0808 'helper'
static const int offered = 1;
static inline int offered_too(void) { return 0; }
__attribute__((unused)) static int spare(void) { return 0; }
static int measured;
__attribute__((warn_unused_result)) static int fallible(void) { return sizeof measured; }
static void release(int *p) { *p = 0; }

int names(int used, int ignored, int excused __attribute__((unused)), int dropped) { //@ warning: W0807 'ignored'
    int never;                          //@ warning: W0805 'never'
    int written;                        //@ warning: W0806 'written'
    static int kept;                    //@ warning: W0805 'kept'
    typedef int number;                 //@ warning: W0810 'number'
    int guard __attribute__((cleanup(release)));
    volatile int device;
    written = used;
    (void)dropped;
away:                                   //@ warning: W0809 'away'
    used + 1;                           //@ warning: W0811
    fallible;                           //@ warning: W0811 not called
    fallible();                         //@ warning: W0812
    (void)fallible();
    device;
    used && fallible();
spared: __attribute__((unused));
    for (int used = 0; used < 1; used++) {} //@ warning: W0816 hides a parameter
    return used;
}

int hides(int measured) { return measured; } //@ warning: W0816 hides a variable
int prototype(int measured);

int main(void) {}
