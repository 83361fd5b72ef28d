// Makes the operands of each round, and sums up what comes out.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { ROUNDS = 96 };

static uint64_t state, sum;
static int round_number;
static unsigned char memory[2048] __attribute__((aligned(64))), previous[64];

static uint64_t next(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state >> 32 ^ state << 29 ^ state >> 11;
}

static uint64_t edge(int bits) {
    uint64_t sign = (uint64_t)1 << (bits - 1), edges[] = {0, 1, 2, -1, -2, sign, sign - 1, sign + 1, 127, 128, 255, 256};
    return edges[next() % (sizeof edges / sizeof *edges)];
}

// The kinds of round give edge values, counts and random bits for each size of lane, and much that is equal.
static __attribute__((noinline)) void integers(void *to, int size) {
    int lane = 1 << round_number % 4, kind = round_number / 4 % 6;
    for (int at = 0; at < size; at += lane) {
        uint64_t value = kind == 0 || kind == 4 ? edge(8 * lane) : kind == 1 ? next() % (8 * lane + 3) : next();
        if (kind >= 4 && next() % 4) memcpy(&value, previous + at, lane);
        memcpy((char *)to + at, &value, lane < size ? lane : size);
    }
    memcpy(previous, to, size);
}

// There is only one NaN, that which the processor makes, since a compiler may swap operands.
static __attribute__((noinline)) void floats(void *to, int size, int lane) {
    static const double edges[] = {0.0, -0.0, 1, -1, 0.5, 1.5, 2.5, -2.5, 1e-40, 1e-310, 3e38, 1e308, 2147483648.0,
                                   -2147483649.0, 1e19, 65520, __builtin_inf(), -__builtin_inf(), -__builtin_nan("")};
    for (int at = 0; at < size; at += lane) {
        double wide = round_number % 2 ? edges[next() % (sizeof edges / sizeof *edges)] : (int32_t)next() / 65536.0;
        float narrow = wide;
        memcpy((char *)to + at, lane == 4 ? (void *)&narrow : &wide, lane);
    }
}

static __attribute__((noinline)) void indices(void *to, int size, int lane) {
    for (int at = 0; at < size; at += lane) {
        int64_t index = (int)(next() % 64) - 32;
        memcpy((char *)to + at, &index, lane);
    }
}

static __attribute__((noinline)) void *place(int number) {
    for (int at = 512 * number; at < 512 * number + 576; at += 8) memcpy(memory + at, &(uint64_t){next()}, 8);
    return memory + 256 + 512 * number;
}

static __attribute__((noinline)) void note(const void *bytes, int size) {
    for (int at = 0; at < size; at++) sum = (sum ^ ((const unsigned char *)bytes)[at]) * 1099511628211u;
}

static __attribute__((noinline)) void run(const char *name, void (*test)(void)) {
    state = 1, sum = 0;
    memset(memory, 0, sizeof memory), memset(previous, 0, sizeof previous);
    for (round_number = 0; round_number < ROUNDS; round_number++) test();
    printf("%s %016llx\n", name, (unsigned long long)sum);
    fflush(stdout);
}
