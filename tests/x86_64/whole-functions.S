#define OFFSET 100
        .text
        .globl add_offset
add_offset:
        leal OFFSET(%rdi), %eax
        ret
        .section .note.GNU-stack, "", @progbits
