// va_end does nothing with its argument, so -fpermissive lets another pointer pass.
//@ flags: -fpermissive
#include <stdarg.h>

static void finish(char *text, ...) {
    va_end(text); //@ warning: E0504 va_list
}

int main(void) { finish(""); }
