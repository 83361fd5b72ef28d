/* A jmp_buf holds the callee-saved registers, the return address and the stack pointer. */
#include "internal.h"

PUBLIC MACHINE_CODE save_context[] __asm__("setjmp") = {
    0xa9005013, /* stp x19, x20, [x0, 0] */
    0xa9015815, /* stp x21, x22, [x0, 16] */
    0xa9026017, /* stp x23, x24, [x0, 32] */
    0xa9036819, /* stp x25, x26, [x0, 48] */
    0xa904701b, /* stp x27, x28, [x0, 64] */
    0xa905781d, /* stp x29, x30, [x0, 80] */
    0x6d062408, /* stp d8, d9, [x0, 96] */
    0x6d072c0a, /* stp d10, d11, [x0, 112] */
    0x6d08340c, /* stp d12, d13, [x0, 128] */
    0x6d093c0e, /* stp d14, d15, [x0, 144] */
    0x910003e1, /* mov x1, sp */
    0xf9005001, /* str x1, [x0, 160] */
    0x52800000, /* mov w0, 0 */
    0xd65f03c0, /* ret */
};

PUBLIC MACHINE_CODE restore_context[] __asm__("longjmp") = {
    0xa9405013, /* ldp x19, x20, [x0, 0] */
    0xa9415815, /* ldp x21, x22, [x0, 16] */
    0xa9426017, /* ldp x23, x24, [x0, 32] */
    0xa9436819, /* ldp x25, x26, [x0, 48] */
    0xa944701b, /* ldp x27, x28, [x0, 64] */
    0xa945781d, /* ldp x29, x30, [x0, 80] */
    0x6d462408, /* ldp d8, d9, [x0, 96] */
    0x6d472c0a, /* ldp d10, d11, [x0, 112] */
    0x6d48340c, /* ldp d12, d13, [x0, 128] */
    0x6d493c0e, /* ldp d14, d15, [x0, 144] */
    0xf9405002, /* ldr x2, [x0, 160] */
    0x9100005f, /* mov sp, x2 */
    0x7100003f, /* cmp w1, 0 */
    0x1a9f1420, /* csinc w0, w1, wzr, ne */
    0xd65f03c0, /* ret */
};
