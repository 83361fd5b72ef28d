/* Prints an expression beside its value, so that a line of a .out file explains itself. */
#ifndef SHOW_H
#define SHOW_H

#include <stdio.h>

#define SHOW(...) printf("%s = %lld\n", #__VA_ARGS__, (long long)(__VA_ARGS__))
#define SHOW_HEX(...) printf("%s = %#llx\n", #__VA_ARGS__, (unsigned long long)(__VA_ARGS__))
#define SHOW_REAL(...) printf("%s = %.17g\n", #__VA_ARGS__, (double)(__VA_ARGS__))
#define SHOW_LONG_REAL(...) printf("%s = %.21Lg\n", #__VA_ARGS__, (long double)(__VA_ARGS__))
#define SHOW_TEXT(...) printf("%s = \"%s\"\n", #__VA_ARGS__, __VA_ARGS__)
#define SHOW_BYTES(...) show_bytes(#__VA_ARGS__, &(__VA_ARGS__), sizeof(__VA_ARGS__))
#define SHOW_TYPE(...) printf("%s is %s\n", #__VA_ARGS__, _Generic((__VA_ARGS__), \
    _Bool: "_Bool", char: "char", signed char: "signed char", unsigned char: "unsigned char", \
    short: "short", unsigned short: "unsigned short", int: "int", unsigned: "unsigned", \
    long: "long", unsigned long: "unsigned long", long long: "long long", unsigned long long: "unsigned long long", \
    float: "float", double: "double", long double: "long double", \
    char *: "char *", const char *: "const char *", int *: "int *", const int *: "const int *", void *: "void *", \
    default: "another type"))

/* The same value, hidden from constant folding. */
#define OPAQUE(type, value) ((type)(volatile type){value})

static inline void show_bytes(const char *name, const void *object, unsigned long size)
{
    printf("%s =", name);
    for (unsigned long i = 0; i < size; i++)
        printf(" %02x", ((const unsigned char *)object)[i]);
    printf("\n");
}

#endif
