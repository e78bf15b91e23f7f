// Command soundfile generates the AVX2 kernels that interleave stereo samples
// for a file. Their Go twins are pack16, pack24 and pack32.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorFrames = 8
	ordered      = 7 // the VCMPPS predicate that only NaN fails
)

type vector = reg.VecVirtual

func main() {
	pack16()
	pack24()
	pack32()
	Generate()
}

func declare(bits int, moreParameters string) {
	name := fmt.Sprintf("packStereo%d", bits)
	TEXT(name, NOSPLIT, "func(out *byte, left, right *float32, frames int"+moreParameters+")")
	Doc(name + " takes a positive multiple of 8 frames.")
	Pragma("noescape")
}

// eachVector runs body on every 8 frames, and ends the function.
func eachVector(frameBytes int, body func(out Mem, left, right vector)) {
	out, frames := Load(Param("out"), GP64()), Load(Param("frames"), GP64())
	left, right := Load(Param("left"), GP64()), Load(Param("right"), GP64())
	frame := GP64()
	XORQ(frame, frame)
	Label("next")
	l, r := YMM(), YMM()
	VMOVUPS(Mem{Base: left, Index: frame, Scale: 4}, l)
	VMOVUPS(Mem{Base: right, Index: frame, Scale: 4}, r)
	body(Mem{Base: out}, l, r)
	ADDQ(U8(vectorFrames*frameBytes), out)
	ADDQ(U8(vectorFrames), frame)
	CMPQ(frame, frames)
	JLT(LabelRef("next"))
	VZEROUPPER()
	RET()
}

// table declares a vector in memory, repeating the words to fill it.
func table(name string, words ...uint32) Mem {
	memory := GLOBL(name, RODATA|NOPTR)
	for i := range vectorFrames {
		DATA(4*i, U32(words[i%len(words)]))
	}
	return memory
}

// quantizer returns a function that turns NaN into 0, clips and rounds.
func quantizer(bits int) func(scaled vector) {
	scale := float32(int(1) << (bits - 1))
	top := table(fmt.Sprint("top", bits), math.Float32bits(scale-1))
	bottom := table(fmt.Sprint("bottom", bits), math.Float32bits(-scale))
	return func(x vector) {
		number := YMM()
		VCMPPS(U8(ordered), x, x, number)
		VANDPS(number, x, x)
		VMINPS(top, x, x)
		VMAXPS(bottom, x, x)
		VCVTPS2DQ(x, x)
	}
}

// interleave returns frames 0, 1, 4, 5 and frames 2, 3, 6, 7.
func interleave(left, right vector) (low, high vector) {
	low, high = YMM(), YMM()
	VPUNPCKLDQ(right, left, low)
	VPUNPCKHDQ(right, left, high)
	return low, high
}

func pack16() {
	declare(16, ", leftCounter, rightCounter uint32")
	quantize, scale := quantizer(16), table("scale16", math.Float32bits(0x1p15))
	lanes, step := table("lanes", 0, 1, 2, 3, 4, 5, 6, 7), table("step", vectorFrames)
	first, second := table("firstFactor", 0x7feb352d), table("secondFactor", 0x846ca68b)
	difference, noiseScale := table("difference", 0x0001ffff), table("noiseScale", math.Float32bits(0x1p-16))
	centre := table("centre", 0x80008000)
	var counters []vector
	for _, name := range []string{"leftCounter", "rightCounter"} {
		counter := YMM()
		VMOVD(Load(Param(name), GP32()), counter.AsX())
		VPBROADCASTD(counter.AsX(), counter)
		VPADDD(lanes, counter, counter)
		counters = append(counters, counter)
	}
	fold := func(x vector, shift uint8) vector {
		folded := YMM()
		VPSRLD(U8(shift), x, folded)
		VPXOR(x, folded, folded)
		return folded
	}
	eachVector(4, func(out Mem, left, right vector) {
		for channel, x := range []vector{left, right} {
			noise := fold(counters[channel], 16)
			VPADDD(step, counters[channel], counters[channel])
			VPMULLD(first, noise, noise)
			noise = fold(noise, 15)
			VPMULLD(second, noise, noise)
			noise = fold(noise, 16)
			VPXOR(centre, noise, noise) // makes both halves signed, and keeps their difference
			VPMADDWD(difference, noise, noise)
			VCVTDQ2PS(noise, noise)
			VMULPS(noiseScale, noise, noise)
			VFMADD132PS(scale, noise, x)
			quantize(x)
		}
		VPSLLD(U8(16), right, right)
		VPBLENDW(U8(0xaa), right, left, left)
		VMOVDQU(left, out)
	})
}

func pack24() {
	declare(24, "")
	quantize, scale := quantizer(24), table("scale24", math.Float32bits(0x1p23))
	lowBytes := table("lowBytes", 0x04020100, 0x09080605, 0x0e0d0c0a, 0x80808080)
	eachVector(6, func(out Mem, left, right vector) {
		for _, x := range []vector{left, right} {
			VMULPS(scale, x, x)
			quantize(x)
		}
		low, high := interleave(left, right)
		VPSHUFB(lowBytes, low, low)
		VPSHUFB(lowBytes, high, high)
		// Each store has 4 spare bytes, which the next one covers.
		VMOVDQU(low.AsX(), out)
		VMOVDQU(high.AsX(), out.Offset(12))
		VEXTRACTI128(U8(1), low, out.Offset(24))
		VEXTRACTI128(U8(1), high, out.Offset(36))
	})
}

func pack32() {
	declare(32, "")
	magnitudeBits, signedOne := table("magnitude", 0x7fffffff), table("signedOne", math.Float32bits(-1))
	infinityBits, infinity := table("infinity", 0x7f800000), YMM()
	VMOVDQU(infinityBits, infinity)
	eachVector(8, func(out Mem, left, right vector) {
		for _, x := range []vector{left, right} {
			magnitude, keep := YMM(), YMM()
			VPAND(magnitudeBits, x, magnitude)
			VPCMPGTD(magnitude, infinity, keep)
			VPCMPEQD(magnitude, infinity, magnitude)
			VPAND(signedOne, magnitude, magnitude) // the bits of 1 are among those of infinity
			VPOR(magnitude, keep, keep)
			VPAND(keep, x, x)
		}
		low, high := interleave(left, right)
		VPERM2I128(U8(0x20), high, low, left)
		VPERM2I128(U8(0x31), high, low, right)
		VMOVDQU(left, out)
		VMOVDQU(right, out.Offset(32))
	})
}
