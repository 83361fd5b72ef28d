/* The __builtin_ names of library functions need no declaration. */
//@ flags: -lm
int main(void)
{
    char text[16], *copy = __builtin_malloc(16);
    volatile double x = -6.25;
    __builtin_memset(text, '-', sizeof text);
    __builtin_memcpy(text, "abcdef", 7);
    __builtin_memmove(text + 1, text, 7);
    __builtin_strcpy(copy, text);
    __builtin_printf("%s %zu %s\n", copy, __builtin_strlen(copy), __builtin_strchr(copy, 'd'));
    __builtin_printf("%d %d\n", __builtin_memcmp("\xff", text, 1) > 0, __builtin_strcmp(copy, "b") < 0);
    __builtin_printf("%d %ld\n", __builtin_abs((int)x), __builtin_labs(-5000000000));
    __builtin_printf("%g %g %g\n", __builtin_sqrt(__builtin_fabs(x)), __builtin_copysignf(1, x), __builtin_ceil(x));
    __builtin_free(copy);
    return 0;
}
