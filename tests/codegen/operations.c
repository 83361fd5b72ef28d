// pass: operations

// IR nine_times: ishl
// IR-NOT nine_times: imul
long nine_times(long n) { return n * 9; }

// IR widened: uload8
int widened(const unsigned char *p) { return *p; }

// IR digit: udiv
// IR-NOT digit: urem
unsigned digit(unsigned *n, unsigned base) {
    unsigned rest = *n % base;
    *n /= base;
    return rest;
}
