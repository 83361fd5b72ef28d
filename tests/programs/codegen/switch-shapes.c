// Tables with gaps, several tables, ranges, and cases at the ends of each type.
#include <limits.h>
#include <stdio.h>

static int clustered(int n) {
    switch (n) {
    case INT_MIN: return 1;
    case -3: return 2;
    case -1: case 0: return 3;
    case 2: return 4;
    case 5 ... 8: return 5;
    case 100 ... 900: return 6;
    case 1000: return 7;
    case 1002: return 8;
    case 1004: default: return 9;
    case 1005: return 10;
    case 1009: return 11;
    case INT_MAX: return 12;
    }
}

static int wide(unsigned long n) {
    switch (n) {
    case 0: return 1;
    case 1: return 2;
    case 2: return 3;
    case 4: return 4;
    case 1ul << 63: return 5;
    case ULONG_MAX - 1 ... ULONG_MAX: return 6;
    }
    return 0;
}

static int widest(unsigned __int128 n) {
    switch (n) {
    case 1: return 1;
    case 2: return 2;
    case 3: return 3;
    case 4: return 4;
    case (unsigned __int128)1 << 64: return 5;
    case (unsigned __int128)-1: return 6;
    }
    return 0;
}

int main(void) {
    int ints[] = {INT_MIN, -4, -3, -2, -1, 0, 1, 2, 5, 8, 9, 99, 100, 900, 1000, 1001, 1004, 1005, 1009, INT_MAX};
    for (unsigned i = 0; i < sizeof ints / sizeof *ints; i++) printf("%d ", clustered(ints[i]));
    unsigned long longs[] = {0, 2, 3, 4, (1ul << 32) + 1, 1ul << 63, -3, -2, -1};
    for (unsigned i = 0; i < sizeof longs / sizeof *longs; i++) printf("%d ", wide(longs[i]));
    unsigned __int128 high = (unsigned __int128)1 << 64;
    printf("%d %d %d %d\n", widest(3), widest(high), widest(high + 1), widest(-1));
}
