/* #embed gives a file's bytes as a list of integers. */
//@ flags: -std=c23
#include <assert.h>
#include <string.h>

static const char whole[] = {
#embed "embed.txt" suffix(, 0)
};
static const int limited[] = {
#embed "embed.txt" limit(1 + 1) prefix(-1, )
};
static const int fallback =
#embed "embed-empty.txt" prefix(1 +) if_empty(42)
;

#if __has_embed("embed.txt") != __STDC_EMBED_FOUND__ || __has_embed("embed-empty.txt") != __STDC_EMBED_EMPTY__ \
    || __has_embed("absent.txt") != __STDC_EMBED_NOT_FOUND__
#error __has_embed tells the three cases apart
#endif

int main(void)
{
    assert(strcmp(whole, "Hi!\n") == 0);
    assert(sizeof limited == 3 * sizeof(int) && limited[0] == -1 && limited[2] == 'i');
    assert(fallback == 42);
}
