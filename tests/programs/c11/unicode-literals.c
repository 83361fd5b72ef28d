/* Each prefix has its encoding, and a prefix spreads to the literals joined with it. */
#include <uchar.h>
#include <wchar.h>
#include "../show.h"

static char16_t sixteen[] = u"é€😀";
static const wchar_t *wide = L"größe";

int main(void)
{
    char32_t thirty_two[4] = U"\U0001F600" "\u00e9";
    SHOW_BYTES("é\u20ac");
    SHOW_BYTES(u8"😀\xff");
    SHOW_BYTES(sixteen);
    SHOW_BYTES(thirty_two);
    SHOW_BYTES("é" L"\x1234");
    SHOW(wcslen(wide) * 1000 + wide[2]);
    SHOW(L'€' + u'é' + U'😀');
    SHOW_TYPE(u'a');
    SHOW_TYPE(U'a');
    SHOW_TYPE(L'a');
    return 0;
}
