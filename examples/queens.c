/* Recursion and backtracking: place eight queens so that none attacks another. */
#include <stdbool.h>
#include <stdio.h>

enum { SIZE = 8 };

/* Each row holds one queen, so a board is the column of each row's queen. */
static bool is_safe(const int columns[], int row, int column)
{
    for (int above = 0; above < row; above++) {
        int across = columns[above] - column, down = row - above;
        if (across == 0 || across == down || across == -down)
            return false;
    }
    return true;
}

static void print_board(const int columns[])
{
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++)
            printf(" %c", columns[row] == column ? 'Q' : '.');
        printf("\n");
    }
}

/* Tries every way to fill the rows from `row` down, and prints the first solution of all. */
static void solve(int columns[], int row, int *solutions)
{
    if (row == SIZE) {
        if (++*solutions == 1)
            print_board(columns);
        return;
    }
    for (int column = 0; column < SIZE; column++) {
        if (is_safe(columns, row, column)) {
            columns[row] = column;
            solve(columns, row + 1, solutions);
        }
    }
}

int main(void)
{
    int columns[SIZE], solutions = 0;
    solve(columns, 0, &solutions);
    printf("This is one of %d solutions.\n", solutions);
    return 0;
}
