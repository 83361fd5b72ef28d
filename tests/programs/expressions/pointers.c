/* Arithmetic scales by the pointee, and arrays decay except under sizeof and &. */
#include "../show.h"

static int grid[3][4] = {{0, 1, 2, 3}, {10, 11, 12, 13}, {20, 21, 22, 23}};

static int overwrite(int *a, int *b) { *a = 1; *b = 2; return *a; }

int main(void)
{
    int (*row)[4] = grid, *cell = grid[1], **indirect = &cell, local = 0;
    unsigned char forward = 2;
    SHOW(row[2][1] + (*++indirect[0]));
    SHOW(cell[-1] + forward[cell]);
    SHOW((*(row + 1))[3]);
    SHOW(&grid[0] - &grid[2]);
    SHOW((char *)(&grid + 1) - (char *)grid);
    SHOW(sizeof grid + sizeof *grid + sizeof(0, grid));
    SHOW(*cell++);
    SHOW((*cell)--);
    SHOW(*(cell -= 2u));
    SHOW(cell < cell + 1 && cell != 0 && &*cell == cell);
    SHOW("text"[2]);
    SHOW(overwrite(&local, &local));
    SHOW(*(int *)(unsigned long)&local);
    return 0;
}
