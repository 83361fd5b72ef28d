// Each mode of __builtin_object_size, where the expression itself shows the object.
#include "../show.h"

struct pair { char first[6], second[10]; };
struct message { int length; char text[]; };
static struct pair pairs[3];
static struct message greeting = {2, "hi there"};

#define SIZES(p) printf("%s: %zd %zd %zd\n", #p, __builtin_object_size(p, 0), __builtin_object_size(p, 1), __builtin_object_size(p, 2))

int main(void) {
    struct pair local;
    char *volatile unknown = local.first;
    SIZES(&local);
    SIZES(local.first);
    SIZES(&local.first[2]);
    SIZES(local.second);
    SIZES(pairs[1].first);
    SIZES(&pairs[2]);
    SIZES("four");
    SIZES(unknown);
    SHOW(__builtin_object_size(greeting.text, 0) >= 9);
}
