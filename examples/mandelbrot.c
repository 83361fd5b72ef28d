/* Structs and floating point: a point c is in the Mandelbrot set if repeating z = z * z + c never runs away. */
#include <stdio.h>

enum { WIDTH = 72, HEIGHT = 25, MOST_STEPS = 64 };

struct point {
    double x, y;
};

static int steps_to_escape(struct point c)
{
    struct point z = {0, 0};
    int steps = 0;
    while (steps < MOST_STEPS && z.x * z.x + z.y * z.y <= 4) {
        z = (struct point){z.x * z.x - z.y * z.y + c.x, 2 * z.x * z.y + c.y};
        steps++;
    }
    return steps;
}

int main(void)
{
    const char shades[] = "..,,::--==++**%";
    const int darkest = sizeof shades - 2;

    for (int row = 0; row < HEIGHT; row++) {
        for (int column = 0; column < WIDTH; column++) {
            struct point c = {(column - 52) / 24.0, (row - HEIGHT / 2) / 10.0};
            int steps = steps_to_escape(c);
            putchar(steps == MOST_STEPS ? '#' : shades[steps < darkest ? steps : darkest]);
        }
        putchar('\n');
    }
    return 0;
}
