// flags: --target=aarch64-unknown-linux-gnu
// pass: moving-frame
void fill(char *, char *);

// IR both: get_frame_pointer
// IR-NOT both: explicit_slot 40
void both(int n) {
    char fixed[40];
    fill(fixed, __builtin_alloca(n));
}
