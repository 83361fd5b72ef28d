/* Dense floating point: multiplies matrices, then factors the product by Gaussian elimination. */
#include <stdio.h>

enum { N = 360 };
static double a[N][N], b[N][N], c[N][N];

static void multiply(void)
{
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            double sum = 0;
            for (int k = 0; k < N; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
}

static double eliminate(void)
{
    double trace = 0;
    for (int k = 0; k < N; k++) {
        for (int i = k + 1; i < N; i++) {
            double factor = c[i][k] / c[k][k];
            for (int j = k; j < N; j++)
                c[i][j] -= factor * c[k][j];
        }
        trace += c[k][k];
    }
    return trace;
}

int main(void)
{
    for (int round = 1; round <= 6; round++) {
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++) {
                a[i][j] = (i == j) * N + (i * round + j) % 7 / 8.0;
                b[i][j] = (i == j) * N - (i + j * round) % 5 / 8.0;
            }
        multiply();
        printf("%.3f\n", eliminate());
    }
    return 0;
}
