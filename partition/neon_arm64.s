#include "textflag.h"

// ADD_BYTES adds the bytes of register n, which it spoils, to the four
// doublewords of register d: UADDLP and UADALP, which the assembler lacks. A
// doubleword gains at most 1020, so it holds the sums of four million vectors.
#define ADD_BYTES(n, d) \
	WORD $(0x6e202800 | (n)<<5 | (n)) \
	WORD $(0x6e606800 | (n)<<5 | (d))

// A vector of ones, then one of zeros.
DATA padding<>+0(SB)/8, $-1
DATA padding<>+8(SB)/8, $-1
GLOBL padding<>(SB), RODATA|NOPTR, $32

// V0-V2 add up the planes and V3 the states. V8-V19 hold the planes' tables.
//
// func sumNEON(cells *uint8, stride, width, height int, planes *[3][256]uint8) (weights, states uint64)
TEXT ·sumNEON(SB), NOSPLIT, $0-56
	MOVD  planes+32(FP), R0
	VLD1  (R0), [V8.B16, V9.B16, V10.B16, V11.B16]
	ADD   $256, R0
	VLD1  (R0), [V12.B16, V13.B16, V14.B16, V15.B16]
	ADD   $256, R0
	VLD1  (R0), [V16.B16, V17.B16, V18.B16, V19.B16]
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16

	MOVD cells+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD width+16(FP), R2
	MOVD height+24(FP), R3

	// R5 = the mask for a row's last vector.
	NEG  R2, R6
	AND  $15, R6
	MOVD $padding<>(SB), R5
	ADD  R6, R5

row:
	MOVD R0, R6
	MOVD R2, R7

vector:
	VLD1.P 16(R6), [V4.B16]
	SUBS   $16, R7
	BGE    look
	VLD1   (R5), [V5.B16]
	VAND   V5.B16, V4.B16, V4.B16

look:
	VTBL V4.B16, [V8.B16, V9.B16, V10.B16, V11.B16], V5.B16
	VTBL V4.B16, [V12.B16, V13.B16, V14.B16, V15.B16], V6.B16
	VTBL V4.B16, [V16.B16, V17.B16, V18.B16, V19.B16], V7.B16
	ADD_BYTES(5, 0)
	ADD_BYTES(6, 1)
	ADD_BYTES(7, 2)
	ADD_BYTES(4, 3)
	BGT  vector
	ADD  R1, R0
	SUBS $1, R3
	BGT  row

	VUADDLV V0.S4, V0
	VUADDLV V1.S4, V1
	VUADDLV V2.S4, V2
	VUADDLV V3.S4, V3
	VMOV    V0.D[0], R0
	VMOV    V1.D[0], R1
	VMOV    V2.D[0], R2
	VMOV    V3.D[0], R3
	ADD     R1<<8, R0
	ADD     R2<<16, R0
	MOVD    R0, weights+40(FP)
	MOVD    R3, states+48(FP)
	RET
