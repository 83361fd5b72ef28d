/* Pointers and malloc: counts the words of the input in a binary search tree, which keeps them sorted.
 *
 *     ccomp --run examples/word-count.c < README.md
 *
 * The next two lines are the input that ccomp-test gives it. */
//@ stdin: The more you read, the more you know.
//@ stdin: The more you know, the more you see.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *before, *after;
    int count;
    char word[]; /* allocated with the node, as long as it needs to be */
};

/* Counts one use of `word`, and returns the root of the tree. */
static struct node *add(struct node *tree, const char *word)
{
    if (tree == NULL) {
        tree = calloc(1, sizeof *tree + strlen(word) + 1);
        if (tree == NULL) {
            fprintf(stderr, "out of memory\n");
            exit(1);
        }
        strcpy(tree->word, word);
    }
    int order = strcmp(word, tree->word);
    if (order < 0)
        tree->before = add(tree->before, word);
    else if (order > 0)
        tree->after = add(tree->after, word);
    else
        tree->count++;
    return tree;
}

static void print_and_free(struct node *tree)
{
    if (tree == NULL)
        return;
    print_and_free(tree->before);
    printf("%4d %s\n", tree->count, tree->word);
    print_and_free(tree->after);
    free(tree);
}

int main(void)
{
    struct node *tree = NULL;
    char word[64];
    size_t length = 0;
    int c;

    do {
        c = getchar();
        if (isalpha(c)) {
            if (length < sizeof word - 1)
                word[length++] = tolower(c);
        } else if (length > 0) {
            word[length] = '\0';
            tree = add(tree, word);
            length = 0;
        }
    } while (c != EOF);

    print_and_free(tree);
    return 0;
}
