//@ flags: --checked -w
//@ status: 70
//@ stderr: null.c:16:
//@ stderr: read of 4 bytes through a null pointer
//@ stderr: in second at
//@ stderr: in main at
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int value;
};

static int second(struct node *node) {
    return node->value; /* here */
}

int main(int argc, char **argv) {
    struct node *list = NULL;
    return second(list);
}
