/* Pointer chasing: a hash table with chains, whose entries are then merge-sorted as one linked list. */
#include <stdio.h>

typedef struct Entry { struct Entry *chain, *next; unsigned key, count; } Entry;

enum { KEYS = 1 << 15, BUCKETS = 1 << 13, ROUNDS = 16 };
static Entry pool[KEYS], *buckets[BUCKETS];

static Entry **find(unsigned key)
{
    Entry **link = &buckets[key * 2654435761u >> 19];
    while (*link && (*link)->key != key)
        link = &(*link)->chain;
    return link;
}

static Entry *merge(Entry *a, Entry *b)
{
    Entry *head, **tail = &head;
    while (a && b) {
        Entry **first = a->count >= b->count ? &a : &b;
        *tail = *first;
        tail = &(*first)->next;
        *first = *tail;
    }
    *tail = a ? a : b;
    return head;
}

static Entry *sort(Entry *list)
{
    if (!list || !list->next)
        return list;
    Entry *middle = list;
    for (Entry *fast = list->next; fast && fast->next; fast = fast->next->next)
        middle = middle->next;
    Entry *second = middle->next;
    middle->next = NULL;
    return merge(sort(list), sort(second));
}

int main(void)
{
    Entry *all = NULL, *unused = pool;
    unsigned state = 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < 20 * KEYS; i++) {
            unsigned key = (state = state * 1664525 + 1013904223) >> 17;
            Entry **link = find(key);
            if (!*link) {
                *unused = (Entry){.next = all, .key = key};
                all = *link = unused++;
            }
            (*link)->count++;
        }
        all = sort(all);
        printf("%u %u\n", all->key, all->count);
    }
    return 0;
}
