// flags: -Os -fPIC -fvisibility=hidden

/* No other module can replace it, and a copy is no larger than a call. */
int next(int n) { return n + 1; }
// IR-NOT twice: call
int twice(int n) { return next(next(n)); }

static int mixed(int n) { return (n * 77 ^ n >> 3) * (n | 5) - (n << 7 ^ n >> 9); }
// IR shared: call
// IR shared: call
int shared(int n) { return mixed(n) + mixed(n + 1); }

// IR-NOT cleared: i32x4
void cleared(int *numbers, int count) {
    for (int i = 0; i < count; i++)
        numbers[i] += 3;
}

__attribute__((visibility("default"))) int replaceable(int n) { return n; }
// IR exported: call
int exported(int n) { return replaceable(n) + 1; }
