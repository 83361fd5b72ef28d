/* C17 7.13 */
#ifndef _SETJMP_H
#define _SETJMP_H

/* Room for the callee-saved registers of any target. */
typedef struct {
    long __registers[24];
} jmp_buf[1];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
#define setjmp setjmp

#endif
