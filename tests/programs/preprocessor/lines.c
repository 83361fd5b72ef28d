/* Line splices, comments, #line and the predefined macros that tell the place. */
#include "../show.h"

#define HERE __LINE__
#define SPL\
ICED 1\
2

int main(void)
{
    SHOW(SPLICED);
    SHOW(HERE); // a comment that goes on \
    SHOW(0);
    SHOW(1 /* spans
             lines */ + 2);
    SHOW_TEXT("not /* a comment */ // either");
#line 100
    SHOW(__LINE__);
#define NUMBER 200
#line NUMBER "other\\name.c"
    SHOW(__LINE__);
    SHOW_TEXT(__FILE__);
# 300 "marker.c"
    SHOW(__LINE__);
    SHOW_TEXT(__FILE__);
    SHOW(__COUNTER__);
    SHOW(__COUNTER__);
    SHOW(sizeof __DATE__ + sizeof __TIME__);
    SHOW(__STDC__ + __STDC_HOSTED__);
    SHOW(__STDC_VERSION__);
    return 0;
}
