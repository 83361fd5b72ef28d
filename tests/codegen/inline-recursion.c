// pass: inline-recursion
struct tree {
    struct tree *left, *right;
    int seen;
};

// IR mark: store
// IR mark: store
// IR mark: store
void mark(struct tree *t) {
    if (!t) return;
    mark(t->left);
    mark(t->right);
    t->seen = 1;
}
