/* A compound literal is an lvalue: static at file scope, and initialised afresh each time in a block. */
#include "../show.h"

struct node { int value; const struct node *next; };
static const struct node *list = &(struct node){1, &(struct node){2, 0}};
static int *primes = (int[]){2, 3, 5};

static int sum(const struct node *node) { return node ? node->value + sum(node->next) : 0; }

int main(void)
{
    SHOW(sum(list) + ++primes[2]);
    SHOW(sum(&(struct node){.next = list, .value = 10}));
    SHOW(sizeof (char[]){"four"});
    SHOW(++(int){41});
    for (int i = 0; i < 2; i++) {
        int *fresh = (int[3]){i};
        SHOW(fresh[0] + fresh[2]);
        fresh[2] = 100;
    }
    struct { int a, b; } swapped = {1, 2};
    swapped = (__typeof__(swapped)){swapped.b, swapped.a};
    SHOW(swapped.a * 10 + swapped.b);
    return 0;
}
