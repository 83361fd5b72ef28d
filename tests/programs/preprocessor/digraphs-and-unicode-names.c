/* Digraphs are their tokens, and a name is the same in UTF-8 and as universal character names. */
%:include "../show.h"
%:define GLUE(a, b) a %:%: b
%:define TEXT(a) %:a

static int größe = 3, \u03c0 = 31, cost$ = 4;

int main(void)
<%
    int pair<:2:> = <%1, GLUE(2, 3)%>;
    printf("%d %s\n", pair<:1:>, TEXT(<:));
    printf("%d %d %d\n", gr\u00f6\U000000dfe, π, cost$);
    return 0;
%>
