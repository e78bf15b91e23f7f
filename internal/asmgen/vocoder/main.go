// Command vocoder generates the AVX2 kernels of package vocoder. Their Go twins are in its kernels.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above

	. "github.com/chaosynth/chaosynth/internal/asmgen/elementwise" //nolint:revive,staticcheck // as above
)

const less = 1 // a predicate of VCMPPS

func main() {
	add()
	scale()
	divide()
	addPower()
	sumRoots()
	addCross()
	multiply()
	climb()
	sumBits()
	normalise()
	resetGrowing()
	mixNoise()
	Generate()
}

func add() {
	l := Declare("add", "sum, more", "")
	l.Each(func() { VMOVUPS(Add(Read(l.At("sum")), l.At("more")), l.At("sum")) })
}

func scale() {
	l := Declare("scale", "out, in", "gain float32")
	gain := Parameter("gain")
	l.Each(func() { VMOVUPS(Mul(gain, l.At("in")), l.At("out")) })
}

func divide() {
	l := Declare("divide", "out, sum, weights", "")
	l.Each(func() { VMOVUPS(Apply(VDIVPS, Read(l.At("sum")), l.At("weights")), l.At("out")) })
}

func addPower() {
	l := Declare("addPower", "power, binsRe, binsIm", "")
	l.Each(func() { VMOVUPS(Add(l.ReadComplex("bins").Power(), l.At("power")), l.At("power")) })
}

func sumRoots() {
	l := Declare("sumRoots", "power, weights", "sums *[8]float32")
	sums := Mem{Base: Load(Param("sums"), GP64())}
	l.Each(func() { VMOVUPS(Add(Mul(Apply1(VSQRTPS, l.At("power")), l.At("weights")), sums), sums) })
}

func addCross() {
	l := Declare("addCross", "sumRe, sumIm, aRe, aIm, bRe, bIm", "")
	l.Each(func() {
		l.WriteComplex("sum", l.ReadComplex("a").TimesConjugate(l.ReadComplex("b")).Plus(l.ReadComplex("sum")))
	})
}

func multiply() {
	l := Declare("multiply", "outRe, outIm, aRe, aIm, bRe, bIm", "")
	l.Each(func() { l.WriteComplex("out", l.ReadComplex("a").Times(l.ReadComplex("b"))) })
}

func isLess(a, b Vector) Vector {
	mask := YMM()
	VCMPPS(U8(less), b, a, mask)
	return mask
}

func climb() {
	l := Declare("climb", "outRe, outIm, inRe, inIm, power", "")
	l.Each(func() {
		below, here, above := Read(l.At("power")), Read(l.At("power").Offset(4)), Read(l.At("power").Offset(8))
		down, up := isLess(here, below), isLess(Apply(VMAXPS, here, below), above)
		for _, part := range []string{"Re", "Im"} {
			in := l.At("in" + part)
			value := Read(in.Offset(4))
			VBLENDVPS(down, in, value, value)
			VBLENDVPS(up, in.Offset(8), value, value)
			VMOVUPS(value, l.At("out"+part))
		}
	})
}

func sumBits() {
	l := Declare("sumBits", "power", "sums []uint32")
	sums := Mem{Base: Load(Param("sums").Base(), GP64())}
	l.Each(func() {
		bits, half := Read(l.At("power")), XMM()
		VPSRLD(U8(6), bits, bits)
		VEXTRACTI128(U8(1), bits, half)
		VPADDD(bits.AsX(), half, half)
		VPHADDD(half, half, half)
		VPHADDD(half, half, half)
		VMOVD(half, sums)
		ADDQ(U8(4), sums.Base)
	})
}

func normalise() {
	l := Declare("normalise", "turnsRe, turnsIm", "bias float32")
	one, bias := Filled(1), Parameter("bias")
	least := Mul(bias, bias)
	l.Each(func() {
		turns := l.ReadComplex("turns")
		turns.Re = Add(turns.Re, bias)
		l.WriteComplex("turns", turns.Scaled(Apply(VDIVPS, one, Apply1(VSQRTPS, Apply(VMAXPS, turns.Power(), least)))))
	})
}

func resetGrowing() {
	l := Declare("resetGrowing", "turnsRe, turnsIm, peaks, quiet", "growth float32")
	one, growth := Filled(1), Parameter("growth")
	l.Each(func() {
		turns, grows := l.ReadComplex("turns"), isLess(Mul(growth, l.At("quiet")), Read(l.At("peaks")))
		VBLENDVPS(grows, one, turns.Re, turns.Re)
		VANDNPS(turns.Im, grows, turns.Im)
		l.WriteComplex("turns", turns)
	})
}

func mixNoise() {
	l := Declare("mixNoise", "mixedRe, mixedIm, turnsRe, turnsIm, randomRe, randomIm, peaks, floors", "bias, margin, amount float32")
	zero, one := Filled(0), Filled(1)
	bias, margin, amount := Parameter("bias"), Parameter("margin"), Parameter("amount")
	l.Each(func() {
		floor := Apply1(VBROADCASTSS, Mem{Base: l.Base("floors")})
		ADDQ(U8(4), l.Base("floors"))
		noise := Sub(Apply(VDIVPS, floor, Add(Read(l.At("peaks")), bias)), margin)
		noise = Mul(Apply(VMINPS, Apply(VMAXPS, noise, zero), one), amount)
		kept, drawn := Apply1(VSQRTPS, Sub(one, noise)), Apply1(VSQRTPS, noise)
		l.WriteComplex("mixed", l.ReadComplex("turns").Scaled(kept).Plus(l.ReadComplex("random").Scaled(drawn)))
	})
}
