/* Functions written in file-scope asm and in a preprocessed assembly file. */
//@ sources: whole-functions.S
//@ stdout: 42 107
#include <stdio.h>

__asm__(".text\n"
        ".globl triple\n"
        "triple: leal (%rdi,%rdi,2), %eax\n"
        "        ret\n");
int triple(int), add_offset(int);

int main(void)
{
    printf("%d %d\n", triple(14), add_offset(7));
    return 0;
}
