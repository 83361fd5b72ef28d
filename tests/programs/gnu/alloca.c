/* Memory from alloca is aligned, distinct, and lives until the function returns. */
#include <alloca.h>
#include <string.h>
#include "../show.h"

struct link { struct link *next; int value; };

static int chain(int length)
{
    struct link *head = 0;
    int sum = 0;
    for (int i = 1; i <= length; i++) {
        struct link *link = alloca(sizeof *link + i);
        *link = (struct link){head, i + (unsigned long)link % 16};
        head = link;
    }
    for (; head; head = head->next)
        sum += head->value;
    return sum;
}

int main(void)
{
    long total = 0;
    for (int i = 0; i < 5000; i++)
        total += chain(100);
    SHOW(total);
    printf("%d %d %d %d %d %s %d\n", 1, 2, 3, 4, 5, strcpy(__builtin_alloca(OPAQUE(int, 7)), "copied"), 6);
    return 0;
}
