// Command fft generates the AVX2 kernels of fft.Single. Their Go twins are in its kernels.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above

	. "github.com/chaosynth/chaosynth/internal/asmgen/elementwise" //nolint:revive,staticcheck // as above
)

func main() {
	deinterleave()
	addInterleaved()
	mirror()
	radix2()
	radix4("radix4Run1", storeRunsOf1)
	radix4("radix4Run4", storeRunsOf4)
	radix4("radix4", nil)
	Generate()
}

func shuffle(order uint8, a, b Vector) Vector {
	result := YMM()
	VSHUFPS(U8(order), b, a, result)
	return result
}

// swapMiddle exchanges the second and third pair of values.
func swapMiddle(x Vector) Vector {
	VPERMPD(U8(0b11_01_10_00), x, x)
	return x
}

// pairAt is the first of two vectors in a slice that is twice as long as the loop's.
func pairAt(l *Loop, slice string) Mem { return Mem{Base: l.Base(slice), Index: l.Index, Scale: 8} }

func deinterleave() {
	l := Declare("deinterleave", "even, odd, samples, window", "")
	l.Each(func() {
		samples, window := pairAt(l, "samples"), pairAt(l, "window")
		a, b := Mul(Read(samples), window), Mul(Read(samples.Offset(Bytes)), window.Offset(Bytes))
		VMOVUPS(swapMiddle(shuffle(0b10_00_10_00, a, b)), l.At("even"))
		VMOVUPS(swapMiddle(shuffle(0b11_01_11_01, a, b)), l.At("odd"))
	})
}

func addInterleaved() {
	l := Declare("addInterleaved", "even, odd, sum, window", "")
	l.Each(func() {
		even, odd := swapMiddle(Read(l.At("even"))), swapMiddle(Read(l.At("odd")))
		for i, samples := range []Vector{Apply(VUNPCKLPS, even, odd), Apply(VUNPCKHPS, even, odd)} {
			sum := pairAt(l, "sum").Offset(i * Bytes)
			VMOVUPS(Add(Mul(samples, pairAt(l, "window").Offset(i*Bytes)), sum), sum)
		}
	})
}

func mirror() {
	l := Declare("mirror", "outRe, outIm, inRe, inIm, directRe, directIm, mirroredRe, mirroredIm", "")
	back := GP64()
	MOVQ(l.Count, back)
	reversed := func(slice string) Vector {
		x := Read(l.AtIndex(slice, back).Offset(4 - Bytes))
		VPERMPD(U8(0b01_00_11_10), x, x)
		return shuffle(0b00_01_10_11, x, x)
	}
	l.Each(func() {
		direct := l.ReadComplex("in").Times(l.ReadComplex("direct"))
		mirrored := l.ReadComplex("mirrored").TimesConjugate(Complex{Re: reversed("inRe"), Im: reversed("inIm")})
		l.WriteComplex("out", direct.Plus(mirrored))
		SUBQ(U8(Lanes), back)
	})
}

func radix2() {
	l := Declare("radix2", "first, second", "")
	l.Each(func() {
		a, b := Read(l.At("first")), Read(l.At("second"))
		VMOVUPS(Add(a, b), l.At("first"))
		VMOVUPS(Sub(a, b), l.At("second"))
	})
}

// radix4 makes one pass. Where runs are shorter than a vector, storeShort interleaves the four results.
func radix4(name string, storeShort func(to Mem, results [4]Vector)) {
	l := Declare(name, "inRe, inIm, outRe, outIm, twiddles", "run int")
	run := Load(Param("run"), GP64())
	SHRQ(U8(2), l.Count)
	l.Each(func() {
		at := GP64()
		MOVQ(l.Index, at)
		var in [4]Complex
		for i := range in {
			in[i] = Complex{Re: Read(l.AtIndex("inRe", at)), Im: Read(l.AtIndex("inIm", at))}
			ADDQ(l.Count, at)
		}
		sum, difference, otherSum := in[0].Plus(in[2]), in[0].Minus(in[2]), in[1].Plus(in[3])
		turned := Complex{Re: Sub(in[1].Im, in[3].Im), Im: Sub(in[3].Re, in[1].Re)}
		out := [4]Complex{sum.Plus(otherSum), difference.Plus(turned), sum.Minus(otherSum), difference.Minus(turned)}
		twiddles := Mem{Base: l.Base("twiddles")}
		for i := range 3 {
			out[i+1] = out[i+1].Times(Complex{Re: Read(twiddles.Offset(2 * i * Bytes)), Im: Read(twiddles.Offset((2*i + 1) * Bytes))})
		}
		ADDQ(U32(6*Bytes), twiddles.Base)

		MOVQ(run, at) // to index + 3 × the start of its run
		NEGQ(at)
		ANDQ(l.Index, at)
		LEAQ(Mem{Base: at, Index: at, Scale: 2}, at)
		ADDQ(l.Index, at)
		if storeShort != nil {
			storeShort(l.AtIndex("outRe", at), [4]Vector{out[0].Re, out[1].Re, out[2].Re, out[3].Re})
			storeShort(l.AtIndex("outIm", at), [4]Vector{out[0].Im, out[1].Im, out[2].Im, out[3].Im})
			return
		}
		for _, z := range out {
			VMOVUPS(z.Re, l.AtIndex("outRe", at))
			VMOVUPS(z.Im, l.AtIndex("outIm", at))
			ADDQ(run, at)
		}
	})
}

func storeRunsOf4(to Mem, results [4]Vector) {
	for i, halves := range []uint8{0x20, 0x20, 0x31, 0x31} { // both low, then both high
		joined := YMM()
		VPERM2F128(U8(halves), results[i%2*2+1], results[i%2*2], joined)
		VMOVUPS(joined, to.Offset(i*Bytes))
	}
}

// storeRunsOf1 transposes each half of the results, which leaves runs of 4.
func storeRunsOf1(to Mem, r [4]Vector) {
	const lows, highs = 0b01_00_01_00, 0b11_10_11_10
	a, b := Apply(VUNPCKLPS, r[0], r[1]), Apply(VUNPCKLPS, r[2], r[3])
	first, second := shuffle(lows, a, b), shuffle(highs, a, b)
	a, b = Apply(VUNPCKHPS, r[0], r[1]), Apply(VUNPCKHPS, r[2], r[3])
	storeRunsOf4(to, [4]Vector{first, second, shuffle(lows, a, b), shuffle(highs, a, b)})
}
