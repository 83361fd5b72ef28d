// Directives may name what C defines, whatever its linkage.
#include <stdio.h>

__attribute__((used)) static int hidden_function(void) { return 3; }
__attribute__((used)) static int table[] = {10, 20, 30};
int shown(void) { return 4; }
static int chosen(void) { return 5; }

int exported(void), other_name(void);
extern int middle;
__asm__(".globl exported\n.set exported, hidden_function\n"
        "other_name = shown\n"
        ".set middle, table + 4");

void *resolve(void) __asm__("indirect");
void *resolve(void) { return chosen; }
__asm__(".type indirect, @gnu_indirect_function\n.globl through\n.set through, indirect");
int through(void);

int main(void) { printf("%d %d %d %d\n", exported(), other_name(), middle, through()); }
