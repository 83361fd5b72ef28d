//@ flags: -O2 -D_FORTIFY_SOURCE=2 -w
#include "fortify.inc"
