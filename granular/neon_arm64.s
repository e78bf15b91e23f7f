// The pool's loops in Advanced SIMD. Their contracts and Go twins are in loops.go.

#include "textflag.h"

// Go's assembler lacks these instructions. Each takes register numbers, works
// on four 32-bit lanes and puts its result last: SUB4(m, n, d) is d = n - m.
#define ENCODE(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define ADD4(m, n, d)      ENCODE(0x4e20d400, m, n, d) // FADD
#define SUB4(m, n, d)      ENCODE(0x4ea0d400, m, n, d) // FSUB
#define MUL4(m, n, d)      ENCODE(0x6e20dc00, m, n, d) // FMUL
#define ADDPAIRS(n, d)     ENCODE(0x6e20d400, n, n, d) // FADDP
#define INTMULADD(m, n, d) ENCODE(0x4ea09400, m, n, d) // MLA
#define INTABS(n, d)       ENCODE(0x4ea0b800, 0, n, d) // ABS
#define FLOAT(n, d)        ENCODE(0x4e21d800, 0, n, d) // SCVTF
#define FIXED(bits, n, d)  ENCODE(0x4f00e400, 64-bits, n, d) // SCVTF with fraction bits

DATA counting<>+0(SB)/4, $0
DATA counting<>+4(SB)/4, $1
DATA counting<>+8(SB)/4, $2
DATA counting<>+12(SB)/4, $3
GLOBL counting<>(SB), RODATA|NOPTR, $16

#define COUNTING(v) \
	MOVD $counting<>(SB), R9; \
	VLD1 (R9), [v.S4]

// PROGRESSION sets V16 to R3 + lane*R4, and V17 to the step of a whole vector.
#define PROGRESSION \
	COUNTING(V0);      \
	VDUP R3, V16.S4;   \
	VDUP R4, V17.S4;   \
	INTMULADD(0, 17, 16); \
	VSHL $2, V17.S4, V17.S4

// READER prepares a reading loop whose src, position and step are in R2 to R4.
#define READER \
	PROGRESSION;          \
	MOVD $0xffffff, R5;   \
	VDUP R5, V18.S4;      \
	SUB  $4, R2

// ROW loads one frame's four taps.
#define ROW(f) \
	ASR   $24, R3, R5;   \
	ADD   R5<<2, R2, R5; \
	FMOVQ (R5), f;       \
	ADD   R4, R3

// TAPS leaves four frames' middle taps in V1 and V2, the pairs that hold their
// outer taps in V4 to V7, and their fractions in V20.
#define TAPS \
	ROW(F0); ROW(F1); ROW(F2); ROW(F3); \
	VZIP1 V1.S4, V0.S4, V4.S4;       \
	VZIP1 V3.S4, V2.S4, V5.S4;       \
	VZIP2 V1.S4, V0.S4, V6.S4;       \
	VZIP2 V3.S4, V2.S4, V7.S4;       \
	VZIP2 V5.D2, V4.D2, V1.D2;       \
	VZIP1 V7.D2, V6.D2, V2.D2;       \
	VAND  V18.B16, V16.B16, V20.B16; \
	FIXED(24, 20, 20);               \
	VADD  V17.S4, V16.S4, V16.S4

// HORNER sets next to coefficient + sum*x.
#define HORNER(coefficient, x, sum, next) \
	VMOV  coefficient.B16, next.B16; \
	VFMLA x.S4, sum.S4, next.S4

// func twoPointNEON(dst, src []float32, position, step int64)
TEXT ·twoPointNEON(SB), NOSPLIT, $0-64
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD position+48(FP), R3
	MOVD step+56(FP), R4
	READER

vector:
	TAPS
	SUB4(1, 2, 2)
	VFMLA  V20.S4, V2.S4, V1.S4
	VST1.P [V1.S4], 16(R0)
	SUBS   $4, R1
	BGT    vector
	RET

// func cubicNEON(dst, src []float32, position, step int64)
TEXT ·cubicNEON(SB), NOSPLIT, $0-64
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R1
	MOVD  src_base+24(FP), R2
	MOVD  position+48(FP), R3
	MOVD  step+56(FP), R4
	READER
	FMOVS $0.5, F19
	VDUP  V19.S[0], V19.S4

vector:
	TAPS
	VZIP1  V5.D2, V4.D2, V0.D2
	VZIP2  V7.D2, V6.D2, V3.D2
	SUB4(1, 2, 4)               // chord
	SUB4(0, 1, 5)
	SUB4(4, 5, 5)               // early
	SUB4(2, 3, 6)
	SUB4(6, 4, 6)               // late
	SUB4(5, 6, 6)
	VFMLA  V20.S4, V6.S4, V5.S4
	VMOV   V19.B16, V7.B16
	VFMLS  V20.S4, V19.S4, V7.S4
	VFMLA  V7.S4, V5.S4, V4.S4
	VFMLA  V20.S4, V4.S4, V1.S4
	VST1.P [V1.S4], 16(R0)
	SUBS   $4, R1
	BGT    vector
	RET

// func sincNEON(dst, src []float32, position, step int64, rows []float32, taps, phaseBits int)
TEXT ·sincNEON(SB), NOSPLIT, $0-104
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD position+48(FP), R3
	MOVD step+56(FP), R4
	MOVD rows_base+64(FP), R5
	MOVD taps+88(FP), R6
	MOVD phaseBits+96(FP), R7
	SUB  R6<<1, R2 // The first tap is taps/2-1 frames before the position.
	ADD  $4, R2
	LSL  $2, R6    // bytes in a row

frame:
	ASR  $24, R3, R8
	ADD  R8<<2, R2, R8   // samples
	AND  $0xffffff, R3, R9
	LSL  R7, R9
	AND  $0xffffff, R9, R10
	VDUP R10, V20.S4
	FIXED(24, 20, 20)    // the way from this row to the next
	LSR  $24, R9
	MUL  R6, R9
	ADD  R5, R9          // row
	ADD  R6, R9, R10     // next row
	MOVD R6, R11
	VEOR V16.B16, V16.B16, V16.B16
	VEOR V17.B16, V17.B16, V17.B16
	VEOR V18.B16, V18.B16, V18.B16
	VEOR V19.B16, V19.B16, V19.B16

taps:
	VLD1.P 32(R8), [V0.S4, V1.S4]
	VLD1.P 32(R9), [V2.S4, V3.S4]
	VLD1.P 32(R10), [V4.S4, V5.S4]
	VFMLA  V0.S4, V2.S4, V16.S4
	VFMLA  V1.S4, V3.S4, V17.S4
	VFMLA  V0.S4, V4.S4, V18.S4
	VFMLA  V1.S4, V5.S4, V19.S4
	SUBS   $32, R11
	BGT    taps

	ADD4(17, 16, 16)
	ADD4(19, 18, 18)
	SUB4(16, 18, 18)
	VFMLA   V20.S4, V18.S4, V16.S4
	ADDPAIRS(16, 16)
	ADDPAIRS(16, 16)
	FMOVS.P F16, 4(R0)
	ADD     R4, R3
	SUBS    $1, R1
	BGT     frame
	RET

// func sineNEON(dst []float32, phase, step uint32, series *[6]float32)
TEXT ·sineNEON(SB), NOSPLIT, $0-40
	MOVD    dst_base+0(FP), R0
	MOVD    dst_len+8(FP), R1
	MOVWU   phase+24(FP), R3
	MOVWU   step+28(FP), R4
	MOVD    series+32(FP), R2
	VLD3R.P 12(R2), [V20.S4, V21.S4, V22.S4]
	VLD3R   (R2), [V23.S4, V24.S4, V25.S4]
	MOVD    $(1<<30), R5 // a quarter of a cycle
	VDUP    R5, V18.S4
	ADD     R5, R3
	PROGRESSION

vector:
	INTABS(16, 0)
	VSUB   V18.S4, V0.S4, V0.S4
	FIXED(31, 0, 0)
	MUL4(0, 0, 1)
	HORNER(V21, V1, V20, V2)
	HORNER(V22, V1, V2, V3)
	HORNER(V23, V1, V3, V2)
	HORNER(V24, V1, V2, V3)
	HORNER(V25, V1, V3, V2)
	MUL4(0, 2, 2)
	VST1.P [V2.S4], 16(R0)
	VADD   V17.S4, V16.S4, V16.S4
	SUBS   $4, R1
	BGT    vector
	RET

// func rampNEON(dst, src []float32, curve *polynomial, frame, slope, offset float32)
TEXT ·rampNEON(SB), NOSPLIT, $0-68
	MOVD    dst_base+0(FP), R0
	MOVD    dst_len+8(FP), R1
	MOVD    src_base+24(FP), R2
	MOVD    curve+48(FP), R3
	FMOVS   frame+56(FP), F16
	FMOVS   slope+60(FP), F18
	FMOVS   offset+64(FP), F19
	FMOVS   $4.0, F17
	VDUP    V16.S[0], V16.S4
	VDUP    V17.S[0], V17.S4
	VDUP    V18.S[0], V18.S4
	VDUP    V19.S[0], V19.S4
	VLD4R.P 16(R3), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD3R   (R3), [V24.S4, V25.S4, V26.S4]
	COUNTING(V0)
	FLOAT(0, 0)
	ADD4(0, 16, 16)

vector:
	HORNER(V19, V16, V18, V1)
	VLD1.P 16(R2), [V0.S4]
	HORNER(V21, V1, V20, V2)
	HORNER(V22, V1, V2, V3)
	HORNER(V23, V1, V3, V2)
	HORNER(V24, V1, V2, V3)
	HORNER(V25, V1, V3, V2)
	HORNER(V26, V1, V2, V3)
	MUL4(1, 3, 3)
	MUL4(0, 3, 3)
	VST1.P [V3.S4], 16(R0)
	ADD4(17, 16, 16)
	SUBS   $4, R1
	BGT    vector
	RET

// func multiplyNEON(dst, src, gains []float32)
TEXT ·multiplyNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD gains_base+48(FP), R3

vectors:
	VLD1.P 32(R2), [V0.S4, V1.S4]
	VLD1.P 32(R3), [V2.S4, V3.S4]
	MUL4(0, 2, 2)
	MUL4(1, 3, 3)
	VST1.P [V2.S4, V3.S4], 32(R0)
	SUBS   $8, R1
	BGT    vectors
	RET

// MIX adds V0 to V3, times gain, to the 16 floats at dst, and moves dst on.
#define MIX(dst, gain) \
	VLD1   (dst), [V4.S4, V5.S4, V6.S4, V7.S4]; \
	VFMLA  gain.S4, V0.S4, V4.S4; \
	VFMLA  gain.S4, V1.S4, V5.S4; \
	VFMLA  gain.S4, V2.S4, V6.S4; \
	VFMLA  gain.S4, V3.S4, V7.S4; \
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(dst)

// func mixNEON(src, dst []float32, gain float32)
TEXT ·mixNEON(SB), NOSPLIT, $0-52
	MOVD  src_base+0(FP), R0
	MOVD  src_len+8(FP), R1
	MOVD  dst_base+24(FP), R2
	FMOVS gain+48(FP), F16
	VDUP  V16.S[0], V16.S4

vectors:
	VLD1.P 64(R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	MIX(R2, V16)
	SUBS   $16, R1
	BGT    vectors
	RET

// func mixPairNEON(src, first, second []float32, firstGain, secondGain float32)
TEXT ·mixPairNEON(SB), NOSPLIT, $0-80
	MOVD  src_base+0(FP), R0
	MOVD  src_len+8(FP), R1
	MOVD  first_base+24(FP), R2
	MOVD  second_base+48(FP), R3
	FMOVS firstGain+72(FP), F16
	FMOVS secondGain+76(FP), F17
	VDUP  V16.S[0], V16.S4
	VDUP  V17.S[0], V17.S4

vectors:
	VLD1.P 64(R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	MIX(R2, V16)
	MIX(R3, V17)
	SUBS   $16, R1
	BGT    vectors
	RET

// func prefetch(first *byte, bytes int)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVD first+0(FP), R0
	MOVD bytes+8(FP), R1

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	SUBS $64, R1
	BGT  line
	RET
