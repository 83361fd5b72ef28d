// Jumps, labels and returns that are out of place.
//@ flags: -Wempty-body
void quiet(void) { return 1; } //@ error: E0606 returns void
int loud(void) { return; } //@ error: E0606 must return a value

int main(int argc, char **argv) {
    break; //@ error: E0601 'break'
    case 1:; //@ error: E0602
    switch (argc) {
    case 1: continue; //@ error: E0601 'continue'
    case 3 - 2: break; //@ error: E0603 a case for 1
    case 5 ... 9: break;
    case 7: break; //@ error: E0603 a case for 7
    case argc: break; //@ error: E0513
    default: break;
    default: break; //@ error: E0603 'default'
    }
    if (argc); //@ warning: W0603
    switch (argv) {} //@ error: E0514
    goto inside; //@ error: E0605 'row'
    {
        int row[argc];
    inside:
        row[0] = 0;
    }
    goto within; //@ error: E0605 statement expression
    return ({ within: 0; });
}
