/* Elided braces, strings, designators and zero filling mean the same for static and automatic objects. */
#include "../show.h"

struct entry { char name[4]; char codes[2]; };
union choice { short first; char second[2]; };

#define EXERCISE(storage) { \
    storage struct entry elided[] = {"ab", 1, 2, {"abcd"}, 'x', 'y'}; \
    storage char matrix[][3] = {{1}, 2, 3, 4, [3][1] = 5, 6}; \
    storage char braced[] = {"hi"}, padded[5] = "a"; \
    storage union choice choices[] = {0x102, {.second = {3}}, [2].second[1] = 4}; \
    storage short scalar = {7}, overridden[3] = {1, 2, 3, [1] = 9}; \
    SHOW_BYTES(elided); SHOW_BYTES(matrix); SHOW_BYTES(braced); SHOW_BYTES(padded); \
    SHOW_BYTES(choices); SHOW_BYTES(scalar); SHOW_BYTES(overridden); \
}

int main(void)
{
    EXERCISE(static)
    EXERCISE(auto)
    struct entry one = {"one", {1}}, from_values[] = {one, [2] = one};
    SHOW_BYTES(from_values);
    return 0;
}
