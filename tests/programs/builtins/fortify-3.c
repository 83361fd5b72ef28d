//@ flags: -O2 -D_FORTIFY_SOURCE=3 -w
#include "fortify.inc"
