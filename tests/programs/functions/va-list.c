/* A va_list can be copied, restarted, and passed on by value or by pointer. */
#include <stdarg.h>
#include <stdio.h>

static double take(va_list *list, char kind)
{
    return kind == 'i' ? va_arg(*list, int) : va_arg(*list, double);
}

static void show(float named, const char *kinds, ...)
{
    va_list list, copy;
    double total = named;
    va_start(list, kinds);
    va_copy(copy, list);
    for (const char *kind = kinds; *kind; kind++)
        total = total * 2 + take(&list, *kind);
    va_end(list);
    vprintf("%d %g %d, ", copy);
    va_end(copy);
    va_start(list, kinds);
    printf("%d, %g\n", va_arg(list, int), total);
    va_end(list);
}

int main(void)
{
    void (*volatile indirect)(float, const char *, ...) = show;
    show(0.5, "idi", (char)1, 2.5f, (short)-3);
    indirect(0, "idiiiiidddddddddi", 1, 2., 3, 4, 5, 6, 7, 1., 2., 3., 4., 5., 6., 7., 8., 9., 10);
    return 0;
}
