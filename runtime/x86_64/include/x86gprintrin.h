/* The intrinsics on integers. Like all the others, they are built in: a header only has types and constants. */
#ifndef _X86GPRINTRIN_H_INCLUDED
#define _X86GPRINTRIN_H_INCLUDED

/* Its presence gives the names of the intrinsics their meaning. */
typedef void __ccomp_intrinsics;

#endif
