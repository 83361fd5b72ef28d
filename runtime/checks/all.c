/* The support for --checked is one object. */
#include "blocks.c"
#include "failures.c"
#include "faults.c"
#include "heap.c"
#include "places.c"
#include "report.c"
