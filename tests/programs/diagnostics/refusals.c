// What ccomp cannot compile correctly, it refuses by name.
//@ flags: -std=gnu23
_Float16 half; //@ error: E0701 '_Float16'
_Decimal64 money; //@ error: E0701 decimal
_BitInt(129) wide; //@ error: E0701 wider than 128
__attribute__((interrupt)) void foreign(void); //@ error: E0701 'interrupt'
register long pinned asm("r12"); //@ error: E0701 global register

long saved(void) {
    register long kept asm("rcx");
    return kept; //@ error: E0701 reading a machine register
}

int main(int argc, char **argv) {
    int inner(void) { return argc; } //@ error: E0701 nested functions
    struct { int row[argc]; } record; //@ error: E0701 variable-length array as a member
    long double x;
    asm("pxor %0, %0" : "=k"(x)); //@ error: E0701 "=k"
    asm("mov %1, %0" : "=r"(argc)); //@ error: E0609
    __builtin_apply_args(); //@ error: E0701 '__builtin_apply_args'
    __builtin_return_address(1); //@ error: E0701 other than the current
done:
    return 0;
}
