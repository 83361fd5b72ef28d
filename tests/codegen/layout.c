// pass: layout
__attribute__((cold, noreturn)) void fail(void);
void work(void);

// IR checked: icmp ne
// IR checked: cold:
// ASM checked: jmp*work
// ASM checked: call*fail
void checked(int n) {
    if (n == 7) {
        work();
        return;
    }
    fail();
}
