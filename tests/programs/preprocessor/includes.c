/* Search order, #include_next, computed names, guards, #pragma once and __has_include. */
//@ flags: -I{dir}/include -I {dir}/include/next
#include "../show.h"

#define HEADER <layered.h>
#include HEADER
#include "include/once.h"
#include "include/../include/once.h"
#include <once.h>

int main(void)
{
    SHOW(UPPER_LAYER + LOWER_LAYER);
    SHOW(defined_once);
#if __has_include(<layered.h>) && __has_include("include/once.h") && !__has_include(<absent.h>)
    puts("found");
#endif
#undef LOWER_LAYER
#undef LOWER_GUARD
#include "include/next/layered.h"
    SHOW(LOWER_LAYER);
    return 0;
}
