package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sinc takes one frame at a time, with its taps across the lanes.
func (f family) sinc() {
	f.function("sinc", readParameters+", rows []float32, taps, phaseBits int")
	dst, src, position, step := base("dst"), base("src"), load("position"), load("step")
	rows, rowBytes, phaseBits := base("rows"), load("taps"), load("phaseBits")
	left := build.Load(build.Param("dst").Len(), build.GP64())
	r := f.reader()

	build.Comment("The first tap is taps/2-1 frames before the position.")
	build.SUBQ(rowBytes, src)
	build.SUBQ(rowBytes, src)
	build.ADDQ(operand.U8(floatBytes), src)
	build.SHLQ(operand.U8(2), rowBytes)
	phases, phaseStep := build.GP64(), build.GP64()
	build.SHLXQ(phaseBits, position, phases)
	build.SHLXQ(phaseBits, step, phaseStep)
	between, betweenStep := f.everyLane(phases), f.everyLane(phaseStep)

	build.Label("frame")
	samples, row, next := wholePart(position), build.GP64(), build.GP64()
	build.LEAQ(floatAt(src, samples), samples)
	build.MOVL(position.As32(), row.As32())
	build.ANDQ(operand.U32(fractionMask), row)
	build.SHLXQ(phaseBits, row, row)
	build.SHRQ(operand.U8(fractionBits), row)
	build.IMULQ(rowBytes, row)
	build.ADDQ(rows, row)
	build.LEAQ(operand.Mem{Base: row, Index: rowBytes, Scale: 1}, next)
	before, after := f.dotProducts(samples, row, next, rowBytes)
	build.VFMADD231PS(r.fraction(between), f.apply(build.VSUBPS, before, after), before)
	build.VMOVSS(f.total(before), operand.Mem{Base: dst})

	build.ADDQ(operand.U8(floatBytes), dst)
	build.ADDQ(step, position)
	build.VPADDD(betweenStep, between, between)
	build.DECQ(left)
	build.JNZ(operand.LabelRef("frame"))
	build.VZEROUPPER()
	build.RET()
}

// dotProducts multiplies samples by two rows, leaving the sums across lanes
// undone. Rows are at least two vectors long.
func (f family) dotProducts(samples, row, next, rowBytes reg.Register) (before, after reg.VecVirtual) {
	first := f.apply(build.VMOVUPS, operand.Mem{Base: samples})
	before = f.apply(build.VMULPS, operand.Mem{Base: row}, first)
	after = f.apply(build.VMULPS, operand.Mem{Base: next}, first)
	offset := build.GP64()
	build.MOVL(operand.U32(f.lanes*floatBytes), offset.As32())
	in := func(base reg.Register) operand.Mem { return operand.Mem{Base: base, Index: offset, Scale: 1} }

	build.Label("taps")
	further := f.apply(build.VMOVUPS, in(samples))
	build.VFMADD231PS(in(row), further, before)
	build.VFMADD231PS(in(next), further, after)
	build.ADDQ(operand.U8(f.lanes*floatBytes), offset)
	build.CMPQ(offset, rowBytes)
	build.JLT(operand.LabelRef("taps"))
	return before, after
}

// total adds a vector's lanes into its first.
func (f family) total(v reg.VecVirtual) reg.Register {
	upper := build.YMM()
	if f.lanes == 16 {
		build.VEXTRACTF64X4(operand.U8(1), v, upper)
		build.VADDPS(upper, v.AsY(), v.AsY())
	}
	sum, rest := v.AsX(), upper.AsX()
	build.VEXTRACTF128(operand.U8(1), v.AsY(), rest)
	build.VADDPS(rest, sum, sum)
	build.VMOVHLPS(sum, sum, rest)
	build.VADDPS(rest, sum, sum)
	build.VMOVSHDUP(sum, rest)
	build.VADDSS(rest, sum, sum)
	return sum
}
