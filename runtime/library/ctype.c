/* Character classes in the "C" locale. */
#include "internal.h"
#include <ctype.h>

static bool within(int c, int first, int last) { return c >= first && c <= last; }

PUBLIC int isalnum(int c) { return digit_value(c) < 36; }
PUBLIC int isalpha(int c) { return is_letter(c); }
PUBLIC int isblank(int c) { return c == ' ' || c == '\t'; }
PUBLIC int iscntrl(int c) { return within(c, 0, 31) || c == 127; }
PUBLIC int isdigit(int c) { return is_digit(c); }
PUBLIC int isgraph(int c) { return within(c, '!', '~'); }
PUBLIC int islower(int c) { return within(c, 'a', 'z'); }
PUBLIC int isprint(int c) { return within(c, ' ', '~'); }
PUBLIC int ispunct(int c) { return within(c, '!', '~') && digit_value(c) >= 36; }
PUBLIC int isspace(int c) { return is_space(c); }
PUBLIC int isupper(int c) { return within(c, 'A', 'Z'); }
PUBLIC int isxdigit(int c) { return digit_value(c) < 16; }
PUBLIC int tolower(int c) { return within(c, 'A', 'Z') ? c + 32 : c; }
PUBLIC int toupper(int c) { return within(c, 'a', 'z') ? c - 32 : c; }
