#ifndef LOWER_GUARD
#define LOWER_GUARD
#define LOWER_LAYER 20
#endif
