/* Integer loops over arrays: a sieve, an edit distance and modular powers. */
#include <stdint.h>
#include <stdio.h>

enum { LIMIT = 20000000, LENGTH = 7000 };

static int count_primes(void)
{
    static uint32_t composite[LIMIT / 32 + 1];
    int count = 0;
    for (long n = 2; n < LIMIT; n++) {
        if (composite[n / 32] >> n % 32 & 1)
            continue;
        count++;
        for (long multiple = n * n; multiple < LIMIT; multiple += n)
            composite[multiple / 32] |= 1u << multiple % 32;
    }
    return count;
}

static int least(int a, int b) { return a < b ? a : b; }

static int edit_distance(const char *a, const char *b)
{
    static int row[LENGTH + 1];
    for (int j = 0; j <= LENGTH; j++)
        row[j] = j;
    for (int i = 1; i <= LENGTH; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= LENGTH; j++) {
            int above = row[j];
            row[j] = least(least(above, row[j - 1]) + 1, diagonal + (a[i - 1] != b[j - 1]));
            diagonal = above;
        }
    }
    return row[LENGTH];
}

static uint64_t power(uint64_t base, uint64_t exponent)
{
    uint64_t result = 1;
    for (; exponent; exponent >>= 1, base = base * base % 1000000007)
        if (exponent & 1)
            result = result * base % 1000000007;
    return result;
}

int main(void)
{
    static char genes[2 * LENGTH];
    for (int i = 0; i < 600000; i++)
        genes[i % (2 * LENGTH)] = "ACGT"[power(i, 1000000005 - i) % 4];
    printf("%d %d\n", count_primes(), edit_distance(genes, genes + LENGTH));
    return 0;
}
