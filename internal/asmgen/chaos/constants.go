package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
)

// constants are the vectors that do not depend on the law.
type constants struct {
	zero, ones, nines, nibbles operand.Mem // in every byte
	wordOnes, lowBytes         operand.Mem // in every word
	separate, interleave       operand.Mem // shuffles between even-then-odd order and the natural one
	ramp                       operand.Mem // 0 to 127
}

func newConstants() constants {
	repeat := func(name string, even, odd int) operand.Mem {
		return define(name, 64, func(i int) int { return [...]int{even, odd}[i%2] })
	}
	return constants{
		zero: repeat("zero", 0, 0), ones: repeat("ones", 1, 1), nines: repeat("nines", 9, 9), nibbles: repeat("nibbles", 15, 15),
		wordOnes: repeat("wordOnes", 1, 0), lowBytes: repeat("lowBytes", 255, 0),
		separate:   define("separate", 64, func(i int) int { return i%8*2 + i%16/8 }),
		interleave: define("interleave", 64, func(i int) int { return i%2*8 + i%16/2 }),
		ramp:       define("ramp", 128, func(i int) int { return i }),
	}
}

func define(name string, size int, byteAt func(i int) int) operand.Mem {
	symbol := GLOBL(name, RODATA|NOPTR)
	for offset := 0; offset < size; offset += 8 {
		var word operand.U64
		for i := range 8 {
			word |= operand.U64(byteAt(offset+i)) << (8 * i)
		}
		DATA(offset, word)
	}
	return symbol
}
