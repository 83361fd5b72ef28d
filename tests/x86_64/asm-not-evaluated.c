// An asm statement in an operand that is not evaluated never reaches the assembler.
#include <stdio.h>

#define SWAPPED(x)                                                       \
    _Generic((x),                                                        \
        unsigned short: ({ __auto_type v = x; __asm__("rolw $8, %0" : "+r"(v)); v; }), \
        unsigned: ({ __auto_type v = x; __asm__("bswapl %0" : "+r"(v)); v; }))
#define COUNTED ({ __asm__(".pushsection counted, \"a\"; .byte 1; .popsection"); 0; })

extern const char __start_counted[], __stop_counted[];

int main(void) {
    __typeof__(COUNTED) zero = COUNTED;
    zero += __builtin_choose_expr(1, 0, ({ __asm__("no such instruction"); 1; }));
    printf("%x %d\n", SWAPPED(0x01020304u) + zero, (int)(__stop_counted - __start_counted));
}
