// flags: -fstack-protector-strong
// pass: stack-protector
void fill(char *);

// ASM buffered: %fs:40
// ASM buffered: call* fill
// ASM buffered: %fs:40
// ASM buffered: call* __stack_chk_fail
void buffered(void) {
    char buffer[4];
    fill(buffer);
}

// ASM-NOT plain: %fs:40
void plain(char *p) { fill(p); }

// ASM-NOT waived: %fs:40
__attribute__((no_stack_protector)) void waived(void) {
    char buffer[4];
    fill(buffer);
}
