/* Enumerators count on from the last value, and an enum's type is wide enough for them all. */
#include "../show.h"

enum colour { RED, GREEN = 5, BLUE, ALIAS = RED, };
enum offset { BEHIND = -2, NEARLY };
enum wide { HUGE = 0x100000000, HUGER };

int main(void)
{
    enum colour colour = BLUE;
    char sized[BLUE + NEARLY];
    SHOW(++colour + ALIAS + sizeof sized);
    SHOW_TYPE(RED);
    SHOW_TYPE(colour);
    SHOW_TYPE((enum offset)0);
    SHOW(sizeof(enum wide));
    SHOW_HEX(HUGER);
    return 0;
}
