// pass: tail-merge
// flags: -Os
void note(int, const char *, int);
int ready(void);

/* Both arms end in the same calls, so the second jumps back into the first. */
// ASM merged: callq note
// ASM merged: retq
// ASM merged: $2, %edx
// ASM merged: jmp .L
int merged(int kind) {
    if (kind) {
        note(kind, "first", 1);
        ready();
        return ready() + 1;
    }
    note(kind + 7, "second", 2);
    ready();
    return ready() + 1;
}
