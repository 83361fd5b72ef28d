/* Variable arguments, named or not, and GNU's rule that drops the comma before none. */
#include <stdio.h>

#define LOG(format, ...) printf(format "\n", ##__VA_ARGS__)
#define NAMED(format, values...) printf(format "\n", values)
#define FIFTH(a, b, c, d, e, ...) e
#define COUNT(...) FIFTH(__VA_ARGS__, 4, 3, 2, 1, 0)
#define TEXT(...) #__VA_ARGS__
#define GLUE(a, ...) a##__VA_ARGS__

int main(void)
{
    LOG("alone");
    LOG("%d %s", 1, "two");
    NAMED("%d %d", 3, 4);
    LOG("%d %d %d", COUNT(a), COUNT(a, (b, c)), COUNT(, , ));
    LOG("[%s] [%s]", TEXT(), TEXT(a ,  b,"c\n"));
    LOG("%d %d %d", GLUE(1, 2, 3), GLUE(4, ));
    return 0;
}
