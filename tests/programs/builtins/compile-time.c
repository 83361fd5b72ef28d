/* Builtins that answer at compile time, and hints that change no result. */
#include "../show.h"

struct record { char name[10]; int id; };
_Static_assert(__builtin_constant_p(2 * 3), "usable in a constant expression");

int main(int argc, char **argv)
{
    struct record record;
    SHOW(__builtin_constant_p(argc++));
    SHOW_TYPE(__builtin_choose_expr(sizeof argc == 4, 1.f, (void)0));
    SHOW(__builtin_types_compatible_p(const int, int) + __builtin_types_compatible_p(int[], int[3]));
    SHOW(__builtin_types_compatible_p(long, long long) + __builtin_types_compatible_p(const char *, char *));
    SHOW(__builtin_offsetof(struct record, name[argc]));
    SHOW(__builtin_object_size(&record.name[2], 0));
    SHOW(__builtin_object_size(&record.name[2], 1));
    SHOW(__builtin_object_size(argv[0], 0));
    SHOW(__builtin_object_size(argv[0], 2));
    SHOW(__builtin_classify_type(1.0) * 10 + __builtin_classify_type(argv));
    SHOW(__builtin_expect(argc + 4, 0));
    SHOW(__builtin_assume_aligned(argv, 8) == argv);
    SHOW(__builtin_frame_address(0) != 0 && __builtin_return_address(0) != 0);
    __builtin_prefetch(argv++, 0, 3);
    SHOW(*argv == 0);
    if (argc != 1)
        __builtin_unreachable();
#if __has_builtin(__builtin_expect) && !__has_builtin(__builtin_invented)
    puts("truthful");
#endif
    return 0;
}
