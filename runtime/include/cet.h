/* For assembly sources under -fcf-protection: the mark for branch targets, and the note that declares it. */
#ifndef __CCOMP_CET_H
#define __CCOMP_CET_H
#ifdef __ASSEMBLER__

#if defined __CET__ && __CET__ & 1
#define _CET_ENDBR endbr64
#else
#define _CET_ENDBR
#endif

#ifdef __CET__
.pushsection .note.gnu.property, "a", @note
.balign 8
.long 4, 16, 5 /* The lengths of the name and the rest, and NT_GNU_PROPERTY_TYPE_0. */
.asciz "GNU"
.long 0xc0000002, 4, __CET__, 0 /* GNU_PROPERTY_X86_FEATURE_1_AND, its length, its bits and padding. */
.popsection
#endif

#endif
#endif
