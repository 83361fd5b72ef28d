// A signed division by zero raises the same signal as under other compilers.
//@ status: SIGFPE
int main(void) {
    volatile int zero = 0, seven = 7;
    return seven / zero;
}
