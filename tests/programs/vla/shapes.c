/* Lengths are evaluated once, where the declarator is, and drive sizeof and pointer arithmetic. */
#include "../show.h"

static int corner(int rows, int columns, int grid[*][*]);
static int corner(int rows, int columns, int grid[rows][columns]) { return grid[rows - 1][columns - 1] + sizeof *grid; }

int main(void)
{
    int n = 3, i = 0;
    typedef short Row[n++];
    int grid[n][n + 1];
    n = 100;
    Row row, *to_row = &row;
    int (*cursor)[sizeof grid[0] / sizeof(int)] = grid;
    for (int y = 0; y < 4; y++)
        for (int x = 0; x < 5; x++)
            grid[y][x] = 10 * y + x;
    SHOW(sizeof row + sizeof *to_row + sizeof(Row[2]));
    SHOW(sizeof grid);
    SHOW(corner(4, 5, grid));
    SHOW((cursor += 2)[1][2]);
    SHOW(cursor - grid);
    SHOW(sizeof grid[i++] + sizeof(char[n]));
    SHOW(i);
    SHOW((*((int (*)[n / 50])grid + 1))[1]);
    __typeof__(grid) same;
    SHOW(sizeof same);
    return 0;
}
