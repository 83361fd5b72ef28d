/* Drops balls, boxes and short chains into a funnel, and prints where they have come to lie. */
#include "chipmunk/chipmunk.h"
#include "corpus.h"

enum { BODIES = 600, COLUMNS = 30, STEPS = 700 };

int main(void)
{
    static const cpVect outline[] = {{-500, 900}, {-400, 100}, {-100, 0}, {100, 0}, {400, 100}, {500, 900}};
    static cpBody *bodies[BODIES];
    static cpVect places[BODIES];
    cpSpace *space = cpSpaceNew();
    cpSpaceSetGravity(space, cpv(0, -200));
    for (size_t i = 1; i < sizeof outline / sizeof *outline; i++) {
        cpShape *wall = cpSegmentShapeNew(cpSpaceGetStaticBody(space), outline[i - 1], outline[i], 4);
        cpShapeSetFriction(cpSpaceAddShape(space, wall), 0.8);
    }
    for (int i = 0; i < BODIES; i++) {
        cpFloat size = 10 + random_below(8);
        cpBody *body = bodies[i] = cpSpaceAddBody(space, cpBodyNew(size, cpMomentForBox(size, size, size)));
        cpShape *shape = i % 2 ? cpCircleShapeNew(body, size / 2, cpvzero) : cpBoxShapeNew(body, size, size, 0.5);
        cpBodySetPosition(body, cpv(24 * (i % COLUMNS) - 360.0 + random_below(4), 150 + 24 * (i / COLUMNS)));
        cpShapeSetFriction(cpSpaceAddShape(space, shape), 0.6);
        if (i % COLUMNS % 10 > 6)
            cpSpaceAddConstraint(space, cpSlideJointNew(bodies[i - 1], body, cpvzero, cpvzero, 0, 30));
    }
    for (int step = 1; step <= STEPS; step++) {
        cpSpaceStep(space, 1.0 / 60);
        if (step % 100 == 0) {
            for (int i = 0; i < BODIES; i++)
                places[i] = cpBodyGetPosition(bodies[i]);
            report("places", step, (char *)places, sizeof places);
        }
    }
    return 0;
}
