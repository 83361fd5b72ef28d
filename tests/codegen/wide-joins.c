// flags: -O0
// pass: wide-joins
#define ONE(n) case n: result = n * 3; break;
#define FOUR(n) ONE((n) * 4) ONE((n) * 4 + 1) ONE((n) * 4 + 2) ONE((n) * 4 + 3)
#define SIXTEEN(n) FOUR((n) * 4) FOUR((n) * 4 + 1) FOUR((n) * 4 + 2) FOUR((n) * 4 + 3)
#define SIXTY_FOUR(n) SIXTEEN((n) * 4) SIXTEEN((n) * 4 + 1) SIXTEEN((n) * 4 + 2) SIXTEEN((n) * 4 + 3)
#define HUNDREDS(n) SIXTY_FOUR((n) * 4) SIXTY_FOUR((n) * 4 + 1) SIXTY_FOUR((n) * 4 + 2) SIXTY_FOUR((n) * 4 + 3)
#define THOUSAND(n) HUNDREDS((n) * 4) HUNDREDS((n) * 4 + 1) HUNDREDS((n) * 4 + 2) HUNDREDS((n) * 4 + 3)

// IR table: explicit_slot 4
// IR table: load.i32
int table(int n) {
    int result = 0;
    switch (n) { THOUSAND(0) THOUSAND(1) THOUSAND(2) }
    return result;
}
