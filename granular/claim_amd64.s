#include "textflag.h"

// func claim(first *byte, bytes int)
TEXT ·claim(SB), NOSPLIT, $0-16
	MOVQ first+0(FP), AX
	MOVQ bytes+8(FP), CX

line:
	BYTE $0x0f; BYTE $0x0d; BYTE $0x08 // PREFETCHW (AX), which neither avo nor the assembler knows
	ADDQ $64, AX
	SUBQ $64, CX
	JGT  line
	RET
