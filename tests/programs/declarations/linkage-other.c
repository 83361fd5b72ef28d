int shared = 7;
static int private = 2;
int other_private(void) { return private; }

inline int shared_inline(int x) { return x + 1; }
extern int shared_inline(int);
int (*other_address(void))(int) { return shared_inline; }
