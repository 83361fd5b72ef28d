/* Results are rescanned with what follows them, and a macro never expands inside itself. */
#include <stdio.h>

#define TEXT(...) #__VA_ARGS__
#define EXPAND(...) puts(TEXT(__VA_ARGS__))

#define self self + 1
#define ping pong!
#define pong ping?
#define twice(x) x x
#define call twice
#define identity(x) x
#define nothing
#define defer(macro) macro nothing
#define open twice(
#define again(x) [x] again
#define apply(macro, x) macro(x)

int main(void)
{
    EXPAND(self ping pong);
    EXPAND(identity(self) identity(identity(self)));
    EXPAND(call(a) twice + call);
    EXPAND(twice(twice(b)));
    EXPAND(again(1)(2));
    EXPAND(identity(identity)(c));
    EXPAND(apply(twice, apply(identity, d)));
    EXPAND(identity(defer(twice)(e)));
    EXPAND(twice((f, g)));
    EXPAND(twice
           (h));
    return open -) 0;
}
