// An ifunc is the function that its resolver chooses, by any name and however it is reached.
int printf(const char *, ...);

static int doubled(int n) { return 2 * n; }
static double first(int count, ...) {
    __builtin_va_list list;
    __builtin_va_start(list, count);
    double value = __builtin_va_arg(list, double);
    __builtin_va_end(list);
    return value;
}

static int (*choose_scale(void))(int) { return doubled; }
void *choose_pick(void) { return first; }

int scale(int) __attribute__((ifunc("choose_scale")));
static double pick(int, ...) __attribute__((ifunc("choose_pick")));
int other_name(int) __attribute__((alias("scale"), copy(scale)));

int main(void) {
    int (*volatile pointer)(int) = scale;
    printf("%d %d %d %g\n", scale(1), pointer(2), other_name(3), pick(1, 0.5));
}
