// Thousands of branches meet at the end of a switch, inside a loop, in a frame that moves.
#include <stdio.h>

#define ONE(n) case n: sum = sum * 3 + (n); if (sum & 4) break; scale += 0.5; break;
#define FOUR(n) ONE(n) ONE(n + 1) ONE(n + 2) ONE(n + 3)
#define SIXTEEN(n) FOUR(n) FOUR(n + 4) FOUR(n + 8) FOUR(n + 12)
#define HUNDRED(n) SIXTEEN(n) SIXTEEN(n + 16) SIXTEEN(n + 32) SIXTEEN(n + 48) SIXTEEN(n + 64) SIXTEEN(n + 80) FOUR(n + 96)
#define MANY(n) HUNDRED(n) HUNDRED(n + 100) HUNDRED(n + 200) HUNDRED(n + 300) HUNDRED(n + 400) HUNDRED(n + 500)

int main(int argc, char **argv) {
    unsigned sum = 1;
    double scale = 0;
    for (int i = 0; i < 2500; i += 7) {
        volatile int key[argc + i % 5];
        key[0] = i;
        switch (key[0]) { MANY(0) MANY(600) MANY(1200) MANY(1800) }
    }
    printf("%u %g\n", sum, scale);
}
