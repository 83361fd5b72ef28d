/* Small structs by value and square roots: bodies that attract one another. */
#include <math.h>
#include <stdio.h>

typedef struct { double x, y, z; } Vector;
typedef struct { Vector position, velocity; double mass; } Body;

enum { BODIES = 64, STEPS = 12000 };

static Vector add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vector scale(Vector a, double factor) { return (Vector){a.x * factor, a.y * factor, a.z * factor}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static void advance(Body *bodies, int count, double time)
{
    for (Body *a = bodies; a < bodies + count; a++) {
        for (Body *b = a + 1; b < bodies + count; b++) {
            Vector apart = add(b->position, scale(a->position, -1));
            double squared = dot(apart, apart) + 0.5;
            double pull = time / (squared * sqrt(squared));
            a->velocity = add(a->velocity, scale(apart, pull * b->mass));
            b->velocity = add(b->velocity, scale(apart, -pull * a->mass));
        }
        a->position = add(a->position, scale(a->velocity, time));
    }
}

int main(void)
{
    Body bodies[BODIES];
    for (int i = 0; i < BODIES; i++)
        bodies[i] = (Body){{i % 4, i / 4 % 4, i / 16}, {i % 3 - 1, i % 5 - 2, 0}, 1 + i % 7};
    for (int step = 0; step < STEPS; step++)
        advance(bodies, BODIES, 1e-4);
    printf("%.6f\n", dot(bodies[0].position, bodies[BODIES - 1].position));
    return 0;
}
