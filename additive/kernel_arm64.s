// The NEON twins of the loops in kernel.go. A row is four vectors wide, and
// each of those columns is worked through on its own.

#include "go_asm.h"
#include "textflag.h"

// Instructions that the assembler lacks, on four 32-bit lanes. They take
// register numbers, in the assembler's order: the destination is last.
#define FADD4(m, n, d) WORD $(0x4e20d400 | (m)<<16 | (n)<<5 | (d))
#define FSUB4(m, n, d) WORD $(0x4ea0d400 | (m)<<16 | (n)<<5 | (d))
#define FMUL4(m, n, d) WORD $(0x6e20dc00 | (m)<<16 | (n)<<5 | (d))
#define FMLA4(m, n, d) WORD $(0x4e20cc00 | (m)<<16 | (n)<<5 | (d))
#define FMLS4(m, n, d) WORD $(0x4ea0cc00 | (m)<<16 | (n)<<5 | (d))
#define MLA4(m, n, d)  WORD $(0x4ea09400 | (m)<<16 | (n)<<5 | (d))
#define ABS4(n, d)     WORD $(0x4ea0b800 | (n)<<5 | (d))
#define SCVTF4_30(n, d) WORD $(0x4f22e400 | (n)<<5 | (d)) // integer times 2^-30

#define ROW_BYTES   (4*const_rowFrames)
#define PLANE_BYTES (4*const_segmentFrames)

#define BROADCAST(field, v) \
	MOVWU field, R8; \
	VDUP  R8, v.S4

#define FLOAT(value, f, v) \
	FMOVS $(value), f; \
	VDUP  v.S[0], v.S4

// V26 is a quarter turn, and V27 to V31 are the polynomial.
#define COSINE_CONSTANTS \
	MOVD $(1<<30), R8;             \
	VDUP R8, V26.S4;               \
	FLOAT(1.570796290, F27, V27);  \
	FLOAT(-0.645963360, F28, V28); \
	FLOAT(0.079688481, F29, V29);  \
	FLOAT(-0.004672228, F30, V30); \
	FLOAT(0.000150821, F31, V31)

// COSINE sets y to gain times the cosine of phase. It spoils V22 to V25.
#define COSINE(phase, gain, y) \
	ABS4(phase, 22);             \
	VSUB V22.S4, V26.S4, V22.S4; \
	SCVTF4_30(22, 22);           \
	FMUL4(22, 22, 23);           \
	VMOV V30.B16, V24.B16;       \
	FMLA4(23, 31, 24);           \
	VMOV V29.B16, V25.B16;       \
	FMLA4(23, 24, 25);           \
	VMOV V28.B16, V24.B16;       \
	FMLA4(23, 25, 24);           \
	VMOV V27.B16, V25.B16;       \
	FMLA4(23, 24, 25);           \
	FMUL4(22, 25, 25);           \
	FMUL4(gain, 25, y)

// Each lane's index i, then i*(i-1)/2, two lanes to a line.
DATA lanes<>+0(SB)/8, $(0 | 1<<32)
DATA lanes<>+8(SB)/8, $(2 | 3<<32)
DATA lanes<>+16(SB)/8, $(4 | 5<<32)
DATA lanes<>+24(SB)/8, $(6 | 7<<32)
DATA lanes<>+32(SB)/8, $(8 | 9<<32)
DATA lanes<>+40(SB)/8, $(10 | 11<<32)
DATA lanes<>+48(SB)/8, $(12 | 13<<32)
DATA lanes<>+56(SB)/8, $(14 | 15<<32)
DATA lanes<>+64(SB)/8, $(0 | 0<<32)
DATA lanes<>+72(SB)/8, $(1 | 3<<32)
DATA lanes<>+80(SB)/8, $(6 | 10<<32)
DATA lanes<>+88(SB)/8, $(15 | 21<<32)
DATA lanes<>+96(SB)/8, $(28 | 36<<32)
DATA lanes<>+104(SB)/8, $(45 | 55<<32)
DATA lanes<>+112(SB)/8, $(66 | 78<<32)
DATA lanes<>+120(SB)/8, $(91 | 105<<32)
GLOBL lanes<>(SB), RODATA|NOPTR, $128

#define MEMBER(i, field) (i*oscillator__size+field)(R1)

// SEED sets V(i) and V(4+i) to oscillator i in the rows before and after the
// middle, for the lanes in V16.
#define SEED(i) \
	MOVD MEMBER(i, sine_phase), R9;             \
	MOVD MEMBER(i, sine_step), R10;             \
	MADD R3, R9, R10, R9;                       \
	LSR  $32, R9;                               \
	LSR  $32, R10;                              \
	VDUP R9, V17.S4;                            \
	VDUP R10, V18.S4;                           \
	MLA4(16, 18, 17);                           \
	VSHL $4, V18.S4, V18.S4;                    \
	VSUB V18.S4, V17.S4, V18.S4;                \
	BROADCAST(MEMBER(i, oscillator_gain), V19); \
	COSINE(18, 19, i);                          \
	COSINE(17, 19, 4+i)

// EMIT adds or subtracts V(y) to V(y+3) in the row at R11, and moves on by R12.
#define EMIT(add, multiplyAdd, y) \
	FMOVQ (R11), F22;            \
	FMOVQ PLANE_BYTES(R11), F23; \
	add(y, 22, 22);              \
	multiplyAdd(12, y, 23);      \
	add(y+1, 22, 22);            \
	multiplyAdd(13, y+1, 23);    \
	add(y+2, 22, 22);            \
	multiplyAdd(14, y+2, 23);    \
	add(y+3, 22, 22);            \
	multiplyAdd(15, y+3, 23);    \
	FMOVQ F22, (R11);            \
	FMOVQ F23, PLANE_BYTES(R11); \
	ADD   R12, R11

#define ADVANCE(multiplyAdd, here, behind) \
	multiplyAdd(8, here, behind);      \
	multiplyAdd(9, here+1, behind+1);  \
	multiplyAdd(10, here+2, behind+2); \
	multiplyAdd(11, here+3, behind+3)

// func steadyNEON(sum *[2]plane, oscillators []oscillator, age uint64, rows int)
//
// V8 to V11 hold the group's feedbacks, and V12 to V15 its balances.
TEXT ·steadyNEON(SB), NOSPLIT, $128-48
	MOVD sum+0(FP), R0
	MOVD oscillators_base+8(FP), R1
	MOVD oscillators_len+16(FP), R2
	MOVD age+32(FP), R3
	MOVD rows+40(FP), R4
	ADD  R4<<3, R3 // frames to the middle
	ADD  R4<<5, R0 // and bytes
	MOVD $after-128(SP), R6
	MOVD $before-64(SP), R7
	COSINE_CONSTANTS

group:
	BROADCAST(MEMBER(0, oscillator_feedback), V8)
	BROADCAST(MEMBER(1, oscillator_feedback), V9)
	BROADCAST(MEMBER(2, oscillator_feedback), V10)
	BROADCAST(MEMBER(3, oscillator_feedback), V11)
	BROADCAST(MEMBER(0, oscillator_balance), V12)
	BROADCAST(MEMBER(1, oscillator_balance), V13)
	BROADCAST(MEMBER(2, oscillator_balance), V14)
	BROADCAST(MEMBER(3, oscillator_balance), V15)
	MOVD $0, R5

column:
	MOVD  $lanes<>(SB), R8
	ADD   R5, R8
	FMOVQ (R8), F16
	SEED(0)
	SEED(1)
	SEED(2)
	SEED(3)
	VST1  [V0.S4, V1.S4, V2.S4, V3.S4], (R7)
	VST1  [V4.S4, V5.S4, V6.S4, V7.S4], (R6)
	ADD   R5, R0, R11
	MOVD  $ROW_BYTES, R12

direction:
	LSR $2, R4, R13 // pairs of rows

	// NEON has behind - feedback*here but not its negative, so the values
	// change sign every two rows, and those rows are subtracted.
rows:
	EMIT(FADD4, FMLA4, 4)
	ADVANCE(FMLS4, 4, 0)
	EMIT(FSUB4, FMLS4, 0)
	ADVANCE(FMLA4, 0, 4)
	SUB  $1, R13
	CBZ  R13, turn
	EMIT(FSUB4, FMLS4, 4)
	ADVANCE(FMLS4, 4, 0)
	EMIT(FADD4, FMLA4, 0)
	ADVANCE(FMLA4, 0, 4)
	SUB  $1, R13
	CBNZ R13, rows

turn:
	TBNZ $63, R12, next
	VLD1 (R6), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1 (R7), [V4.S4, V5.S4, V6.S4, V7.S4]
	NEG  R12, R12
	ADD  R5, R0, R11
	ADD  R12, R11
	B    direction

next:
	ADD  $16, R5
	CMP  $ROW_BYTES, R5
	BLT  column
	ADD  $(const_groupSize*oscillator__size), R1
	SUB  $const_groupSize, R2
	CBNZ R2, group
	RET

// func glidingNEON(sum *[2]plane, chirps []chirp, rows int)
TEXT ·glidingNEON(SB), NOSPLIT, $0-40
	MOVD sum+0(FP), R0
	MOVD chirps_base+8(FP), R1
	MOVD chirps_len+16(FP), R2
	MOVD rows+32(FP), R4
	COSINE_CONSTANTS

chirp:
	BROADCAST(chirp_step(R1), V2)
	BROADCAST(chirp_bend(R1), V3)
	BROADCAST(chirp_rowStepPerLane(R1), V4)
	BROADCAST(chirp_rowBend(R1), V5)
	BROADCAST(chirp_gain(R1), V6)
	BROADCAST(chirp_balance(R1), V7)
	MOVD $0, R5

column:
	MOVD  $lanes<>(SB), R8
	ADD   R5, R8
	FMOVQ (R8), F16
	FMOVQ ROW_BYTES(R8), F17
	BROADCAST(chirp_phase(R1), V0)
	MLA4(16, 2, 0)
	MLA4(17, 3, 0)
	BROADCAST(chirp_rowStep(R1), V1)
	MLA4(16, 4, 1)
	ADD   R5, R0, R11
	MOVD  R4, R13

row:
	COSINE(0, 6, 8)
	VADD  V1.S4, V0.S4, V0.S4
	VADD  V5.S4, V1.S4, V1.S4
	FMOVQ (R11), F9
	FMOVQ PLANE_BYTES(R11), F10
	FADD4(8, 9, 9)
	FMLA4(7, 8, 10)
	FMOVQ F9, (R11)
	FMOVQ F10, PLANE_BYTES(R11)
	ADD   $ROW_BYTES, R11
	SUB   $1, R13
	CBNZ  R13, row

	ADD  $16, R5
	CMP  $ROW_BYTES, R5
	BLT  column
	ADD  $chirp__size, R1
	SUB  $1, R2
	CBNZ R2, chirp
	RET

#define PRODUCT(i) \
	FMUL4(8+i, 4+i, 4+i); \
	FADD4(4+i, i, i)

// func productNEON(dst, src, gains []float32)
TEXT ·productNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD gains_base+48(FP), R2
	MOVD gains_len+56(FP), R3

row:
	VLD1   (R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P ROW_BYTES(R1), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P ROW_BYTES(R2), [V8.S4, V9.S4, V10.S4, V11.S4]
	PRODUCT(0)
	PRODUCT(1)
	PRODUCT(2)
	PRODUCT(3)
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], ROW_BYTES(R0)
	SUB    $const_rowFrames, R3
	CBNZ   R3, row
	RET

// func ringingNEON(first, second []float32, r *ring)
TEXT ·ringingNEON(SB), NOSPLIT, $0-56
	MOVD first_base+0(FP), R0
	MOVD first_len+8(FP), R4
	MOVD second_base+24(FP), R2
	MOVD r+48(FP), R3
	ADD  $ring_chirp, R3, R1
	COSINE_CONSTANTS
	BROADCAST(chirp_step(R1), V2)
	BROADCAST(chirp_bend(R1), V3)
	BROADCAST(chirp_rowStepPerLane(R1), V4)
	BROADCAST(chirp_rowBend(R1), V5)
	BROADCAST(chirp_gain(R1), V11)
	BROADCAST(chirp_balance(R1), V7)
	MOVD $0, R5

column:
	MOVD  $lanes<>(SB), R8
	ADD   R5, R8
	FMOVQ (R8), F16
	FMOVQ ROW_BYTES(R8), F17
	BROADCAST(chirp_phase(R1), V0)
	MLA4(16, 2, 0)
	MLA4(17, 3, 0)
	BROADCAST(chirp_rowStep(R1), V1)
	MLA4(16, 4, 1)
	ADD   R5, R3, R8
	FMOVQ (R8), F6
	ADD   R5, R0, R11
	ADD   R5, R2, R12
	MOVD  R4, R13

row:
	COSINE(0, 6, 8)
	VADD  V1.S4, V0.S4, V0.S4
	VADD  V5.S4, V1.S4, V1.S4
	FMUL4(11, 6, 6)
	FMOVQ (R11), F9
	FADD4(8, 9, 9)
	FMOVQ F9, (R11)
	FMOVQ (R12), F10
	FMLA4(7, 8, 10)
	FMOVQ F10, (R12)
	ADD   $ROW_BYTES, R11
	ADD   $ROW_BYTES, R12
	SUB   $const_rowFrames, R13
	CBNZ  R13, row

	ADD $16, R5
	CMP $ROW_BYTES, R5
	BLT column
	RET
