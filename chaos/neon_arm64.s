#include "go_asm.h"
#include "textflag.h"

// Instructions that the assembler lacks. Operands are register numbers, in the
// assembler's order: sources first, the destination last.
#define UADDL(m, n, d)   WORD $(0x2e200000 | (m)<<16 | (n)<<5 | (d)) // low bytes + low bytes, as words
#define UADDL2(m, n, d)  WORD $(0x6e200000 | (m)<<16 | (n)<<5 | (d)) // the same for the high bytes
#define USUBW(m, n, d)   WORD $(0x2e203000 | (m)<<16 | (n)<<5 | (d)) // words of n - low bytes of m
#define USUBW2(m, n, d)  WORD $(0x6e203000 | (m)<<16 | (n)<<5 | (d)) // the same for the high bytes
#define UQADD(m, n, d)   WORD $(0x6e200c00 | (m)<<16 | (n)<<5 | (d)) // bytes, capped at 255
#define UQSUB(m, n, d)   WORD $(0x6e202c00 | (m)<<16 | (n)<<5 | (d)) // bytes of n - m, at least 0
#define SQDMULH(m, n, d) WORD $(0x4e60b400 | (m)<<16 | (n)<<5 | (d)) // words, 2·m·n >> 16
#define UQXTN(n, d)      WORD $(0x2e214800 | (n)<<5 | (d))           // words to low bytes, capped at 255
#define UQXTN2(n, d)     WORD $(0x6e214800 | (n)<<5 | (d))           // the same to the high bytes

// Held for the whole run:
//	V16-V19	the byCount tables: overR1, overR2, scaleLow, scaleHigh
//	V20	burned		V21	gain		V22	burned - 1
//	V23	0		V24	1		V25	15
//	V26	1 in each word	V27	all ones under Hodgepodge, 0 under Chaos
//
// Column totals, for the vector before, the current one and the next:
//	census		V4, V5, V6	cells not quiescent + 16·burned
//	low sums	V7, V8		the first eight cells; current and next
//	high sums	V9, V10, V11
// The current cells are in V12.

// COLUMNS loads the next vector into V0-V2 and adds up its columns.
#define COLUMNS \
	VLD1.P  16(R2), [V0.B16]          \
	VLD1.P  16(R1), [V1.B16]          \
	VLD1.P  16(R3), [V2.B16]          \
	UADDL(0, 2, 8)                    \
	UADDL2(0, 2, 11)                  \
	VUADDW  V1.B8, V8.H8, V8.H8       \
	VUADDW2 V1.B16, V11.H8, V11.H8    \
	VUMIN   V24.B16, V0.B16, V6.B16   \
	VUMIN   V24.B16, V1.B16, V3.B16   \
	VADD    V3.B16, V6.B16, V6.B16    \
	VUMIN   V24.B16, V2.B16, V3.B16   \
	VADD    V3.B16, V6.B16, V6.B16    \
	UQSUB(22, 0, 0)                   \
	UQSUB(22, 1, 3)                   \
	UQSUB(22, 2, 2)                   \
	VADD    V3.B16, V0.B16, V0.B16    \
	VADD    V2.B16, V0.B16, V0.B16    \
	VSLI    $4, V0.B16, V6.B16

// ADVANCE makes the next vector the current one.
#define ADVANCE \
	VMOV V5.B16, V4.B16   \
	VMOV V6.B16, V5.B16   \
	VMOV V8.B16, V7.B16   \
	VMOV V10.B16, V9.B16  \
	VMOV V11.B16, V10.B16 \
	VMOV V1.B16, V12.B16

// func stepNEON(out, now *uint8, stride, count int, t *tables, hodgepodge bool)
TEXT ·stepNEON(SB), NOSPLIT, $0-41
	MOVD  t+32(FP), R5
	ADD   $tables_byCount, R5, R6
	VLD1  (R6), [V16.B16, V17.B16, V18.B16, V19.B16]
	MOVBU tables_burned(R5), R6
	VDUP  R6, V20.B16
	MOVBU tables_gain(R5), R6
	VDUP  R6, V21.B16
	VMOVI $0, V23.B16
	VMOVI $1, V24.B16
	VMOVI $15, V25.B16
	VSUB  V24.B16, V20.B16, V22.B16
	VUXTL V24.B8, V26.H8
	MOVBU hodgepodge+40(FP), R6
	NEG   R6, R6
	VDUP  R6, V27.B16

	MOVD out+0(FP), R0
	MOVD now+8(FP), R1
	MOVD stride+16(FP), R3
	MOVD count+24(FP), R4
	SUB  $16, R1
	SUB  R3, R1, R2
	ADD  R1, R3
	COLUMNS
	ADVANCE
	COLUMNS
	ADVANCE

loop:
	COLUMNS

	// V0 = the census of each neighbourhood.
	VEXT $15, V5.B16, V4.B16, V0.B16
	VEXT $1, V6.B16, V5.B16, V2.B16
	VADD V5.B16, V0.B16, V0.B16
	VADD V2.B16, V0.B16, V0.B16

	// V13, V14 = one more than its sum, which under Chaos leaves out the centre.
	VEXT $14, V7.B16, V9.B16, V13.B16
	VEXT $2, V10.B16, V7.B16, V2.B16
	VADD V7.H8, V13.H8, V13.H8
	VADD V2.H8, V13.H8, V13.H8
	VEXT $14, V10.B16, V7.B16, V14.B16
	VEXT $2, V8.B16, V10.B16, V2.B16
	VADD V10.H8, V14.H8, V14.H8
	VADD V2.H8, V14.H8, V14.H8
	VADD V26.H8, V13.H8, V13.H8
	VADD V26.H8, V14.H8, V14.H8
	VMOV V12.B16, V2.B16
	VBIT V27.B16, V23.B16, V2.B16
	USUBW(2, 13, 13)
	USUBW2(2, 14, 14)

	// V2 = burned cells, V0 = the rule's count, V15 = what a quiescent cell becomes.
	VUSHR $4, V0.B16, V2.B16
	VAND  V25.B16, V0.B16, V0.B16
	VAND  V27.B16, V2.B16, V3.B16
	VSUB  V3.B16, V0.B16, V0.B16
	VTBL  V0.B16, [V16.B16], V15.B16
	VTBL  V2.B16, [V17.B16], V2.B16
	UQADD(2, 15, 15)

	// V0 = what a depolarised cell becomes. The multiply doubles, so the scale is halved.
	VTBL  V0.B16, [V18.B16], V2.B16
	VTBL  V0.B16, [V19.B16], V3.B16
	VZIP1 V3.B16, V2.B16, V0.B16
	VZIP2 V3.B16, V2.B16, V2.B16
	VUSHR $1, V0.H8, V0.H8
	VUSHR $1, V2.H8, V2.H8
	SQDMULH(0, 13, 13)
	SQDMULH(2, 14, 14)
	UQXTN(13, 0)
	UQXTN2(14, 0)
	UQADD(21, 0, 0)

	// Choose by the kind of cell, and cap.
	VCMEQ  V23.B16, V12.B16, V2.B16
	VBIT   V2.B16, V15.B16, V0.B16
	VUMIN  V20.B16, V0.B16, V0.B16
	VCMEQ  V20.B16, V12.B16, V2.B16
	VBIT   V2.B16, V23.B16, V0.B16
	VST1.P [V0.B16], 16(R0)

	ADVANCE
	SUBS $16, R4
	BGT  loop
	RET
