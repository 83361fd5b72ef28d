// pass: stack-coloring
void fill(char *);

// IR apart: explicit_slot 96
// IR-NOT apart: explicit_slot 80
void apart(void) {
    {
        char small[80];
        fill(small);
    }
    {
        char large[96];
        fill(large);
    }
}
