/* Arrays and loops: the sieve of Eratosthenes crosses out every multiple, and the primes are what is left. */
#include <stdbool.h>
#include <stdio.h>

#define LIMIT 200
#define PER_LINE 10

int main(void)
{
    bool crossed_out[LIMIT] = {false};
    int count = 0;

    for (int n = 2; n < LIMIT; n++) {
        if (crossed_out[n])
            continue;

        /* Smaller multiples have a smaller factor, so they are crossed out already. */
        for (int multiple = n * n; multiple < LIMIT; multiple += n)
            crossed_out[multiple] = true;

        count++;
        printf("%4d%s", n, count % PER_LINE == 0 ? "\n" : "");
    }
    printf("\n%d primes below %d\n", count, LIMIT);
    return 0;
}
