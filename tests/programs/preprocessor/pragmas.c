/* pack, push_macro and weak, as directives and through _Pragma. Unknown pragmas are ignored. */
#include "../show.h"

#define PRAGMA(text) _Pragma(#text)

#pragma pack(push, 2)
struct two { char c; long l; };
PRAGMA(pack(push, 1))
struct one { char c; int i; };
_Pragma("pack(pop)")
struct two_again { char c; int i; };
#pragma pack(pop)
struct natural { char c; long l; };
#pragma pack(4)
struct four { char c; double d; };
#pragma pack()

#define VALUE 1
#pragma push_macro("VALUE")
#undef VALUE
#define VALUE 2
static int inner = VALUE;
#pragma pop_macro("VALUE")

#pragma weak absent
void absent(void);
#pragma weak nickname = original
int original(void) { return 5; }
int nickname(void);

int main(void)
{
#pragma of another compiler
    SHOW(sizeof(struct two));
    SHOW(_Alignof(struct two));
    SHOW(sizeof(struct one));
    SHOW(sizeof(struct two_again));
    SHOW(sizeof(struct natural));
    SHOW(sizeof(struct four));
    SHOW(inner * 10 + VALUE);
    SHOW(absent == 0);
    SHOW(nickname());
    return 0;
}
