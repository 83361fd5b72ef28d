/* bool, nullptr, static_assert, alignas and thread_local need no header. */
//@ flags: -std=c23
#include <assert.h>
#include <stddef.h>

static_assert(__STDC_VERSION__ > 201710L);
static_assert(_Generic(true, bool: 1, default: 0) && true + true == 2 && !false);
static_assert(_Generic(nullptr, nullptr_t: 1, default: 0) && sizeof nullptr == sizeof(void *));
static_assert(alignof(struct { alignas(32) char c; }) == 32);
#if !true || false
#error true and false work in conditions
#endif

static thread_local bool seen = 0.5;

int main(void)
{
    int *pointer = nullptr;
    int (*function)(void) = nullptr;
    nullptr_t nothing = nullptr;
    assert(seen == true);
    assert(pointer == nullptr && function == nothing && !nothing);
    pointer = seen ? &(int){1} : nullptr;
    assert(pointer != nullptr && (bool)nothing == false);
}
