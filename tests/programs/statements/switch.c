/* Dense and sparse cases, fall-through, wide values, and labels buried in other statements. */
#include <limits.h>
#include <stdio.h>

static int dense(signed char c)
{
    int result = 0;
    switch (c) {
    case -2: result += 1;
    case -1: result += 2; break;
    default: result += 4;
    case 0: result += 8; break;
    case 1: case 2: return 16;
    case 4: switch (c & 1) { case 0: break; default: return -1; } result = 32;
    }
    return result;
}

static int sparse(unsigned long value)
{
    switch (value) {
    case 1: return 1;
    case 0x100000001: return 2;
    case LONG_MAX: return 3;
    case -1: return 4;
    }
    return 0;
}

static int unrolled(int count)
{
    int steps = 0;
    switch (count % 3) {
        int skipped;
    case 0: do { steps++;
    case 2:      steps++;
    case 1:      skipped = 1, steps += skipped;
            } while ((count -= 3) > 0);
    }
    return steps;
}

int main(void)
{
    for (int c = -3; c < 6; c++) {
        switch (c) case 2: continue;
        printf("%d ", dense(c));
    }
    printf("\n%d %d %d %d %d\n", sparse(1), sparse(0x100000001), sparse(LONG_MAX), sparse(-1), sparse(UINT_MAX));
    printf("%d %d %d\n", unrolled(7), unrolled(8), unrolled(9));
    return 0;
}
