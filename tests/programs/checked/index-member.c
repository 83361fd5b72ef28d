//@ flags: --checked -w
//@ status: 70
//@ stderr: index-member.c:15:
//@ stderr: index 8 is outside 'char name[8]'
#include <stdio.h>
#include <stdlib.h>

struct person {
    char name[8];
    int age;
};

int main(int argc, char **argv) {
    struct person *p = calloc(1, sizeof *p);
    p->name[7 + argc] = 1; /* here */
}
