/* Pointer chasing and recursion: insertions into a balanced search tree, and look-ups in it. */
#include <stdio.h>

typedef struct Node { struct Node *child[2]; unsigned key; int height; } Node;

enum { KEYS = 50000, ROUNDS = 10 };
static Node pool[KEYS], *unused;

static int height(const Node *node) { return node ? node->height : 0; }

static Node *measured(Node *node)
{
    int left = height(node->child[0]), right = height(node->child[1]);
    node->height = 1 + (left > right ? left : right);
    return node;
}

static Node *lift(Node *node, int side)
{
    Node *top = node->child[side];
    node->child[side] = top->child[!side];
    top->child[!side] = measured(node);
    return measured(top);
}

static Node *insert(Node *node, unsigned key)
{
    if (!node) {
        *unused = (Node){.key = key, .height = 1};
        return unused++;
    }
    int side = key > node->key;
    Node *child = node->child[side] = insert(node->child[side], key);
    if (height(child) - height(node->child[!side]) < 2)
        return measured(node);
    if (height(child->child[!side]) > height(child->child[side]))
        node->child[side] = lift(child, !side);
    return lift(node, side);
}

static int contains(const Node *node, unsigned key)
{
    while (node && node->key != key)
        node = node->child[key > node->key];
    return node != NULL;
}

int main(void)
{
    unsigned state = 1;
    for (int round = 0; round < ROUNDS; round++) {
        Node *root = NULL;
        int found = 0;
        unused = pool;
        for (int i = 0; i < KEYS; i++)
            root = insert(root, (state = state * 1664525 + 1013904223) >> 12);
        for (int i = 0; i < 3 * KEYS; i++)
            found += contains(root, (state = state * 1664525 + 1013904223) >> 12);
        printf("%d %d\n", height(root), found);
    }
    return 0;
}
