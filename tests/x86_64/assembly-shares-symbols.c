// File-scope assembly and C use each other's local symbols.
#include <stdio.h>

__attribute__((used)) static int counter = 40;
__attribute__((used)) static int twice(int n) { return 2 * n; }
int bump_and_double(void);
extern const char greeting[];

__asm__(".pushsection .rodata\n"
        "greeting: .asciz \"hello\"\n"
        ".popsection\n"
        ".pushsection .text\n"
        "bump_and_double:\n"
        "    incl counter(%rip)\n"
        "    movl counter(%rip), %edi\n"
        "    jmp twice\n"
        ".popsection");

int main(void) {
    int doubled = bump_and_double();
    printf("%s %d\n", greeting, doubled);
}
