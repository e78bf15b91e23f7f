package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const readParameters = "dst, src []float32, position, step int64"

// formula interpolates at x between taps 1 and 2, of the taps 0 to 3. It asks
// only for the taps that it needs. half holds 0.5.
type formula func(tap func(int) reg.VecVirtual, x, half reg.VecVirtual) reg.VecVirtual

func (f family) twoPoint(tap func(int) reg.VecVirtual, x, _ reg.VecVirtual) reg.VecVirtual {
	y1 := tap(1)
	chord := f.apply(build.VSUBPS, y1, tap(2))
	build.VFMADD213PS(y1, x, chord)
	return chord
}

func (f family) cubic(tap func(int) reg.VecVirtual, x, half reg.VecVirtual) reg.VecVirtual {
	y0, y1, y2, y3 := tap(0), tap(1), tap(2), tap(3)
	chord := f.apply(build.VSUBPS, y1, y2)
	early := f.apply(build.VSUBPS, chord, f.apply(build.VSUBPS, y0, y1))
	late := f.apply(build.VSUBPS, f.apply(build.VSUBPS, y2, y3), chord)
	sum := f.apply(build.VSUBPS, early, late)
	build.VFMADD213PS(early, x, sum)
	rest := f.apply(build.VMOVAPS, x)
	build.VFNMADD213PS(half, half, rest)
	build.VFMADD213PS(chord, rest, sum)
	build.VFMADD213PS(y1, x, sum)
	return sum
}

// reader is the constants that both kinds of reading loop use.
type reader struct {
	family
	mask, scale, half reg.VecVirtual
}

func (f family) reader() reader {
	return reader{f, f.integer(fractionMask), f.float(1.0 / (1 << fractionBits)), f.float(0.5)}
}

func (f family) float(value float32) reg.VecVirtual { return f.integer(math.Float32bits(value)) }

func (r reader) fraction(positions reg.VecVirtual) reg.VecVirtual {
	return r.apply(build.VMULPS, r.scale, r.apply(build.VCVTDQ2PS, r.apply(r.and, r.mask, positions)))
}

// progression returns first + lane*step in each lane, and the step of a whole
// vector. Both wrap at 32 bits.
func (f family) progression(first, step reg.VecVirtual) (values, stride reg.VecVirtual) {
	values = f.apply(build.VPADDD, first, f.apply(build.VPMULLD, f.counting, step))
	return values, f.apply(build.VPSLLD, operand.U8(math.Ilogb(float64(f.lanes))), step)
}

// transposing reads at any speed. It loads each frame's four taps side by side
// and transposes them, which is several times as fast as four gathers.
func (f family) transposing(name string, interpolate formula) {
	f.function(name, readParameters)
	dst, src, position, step := base("dst"), base("src"), load("position"), load("step")
	r := f.reader()
	positions, stride := f.progression(f.everyLane(position), f.everyLane(step))
	f.eachVector("dst", func(in func(reg.Register) operand.Mem) {
		rows := [4]reg.VecVirtual{f.vector(), f.vector(), f.vector(), f.vector()}
		for lane := range f.lanes {
			f.insert(rows[lane%4], lane/4, floatAt(src, wholePart(position)).Offset(-floatBytes))
			build.ADDQ(step, position)
		}
		var pairs [2][2]reg.VecVirtual
		for i, unpack := range []func(...operand.Op){build.VUNPCKLPS, build.VUNPCKHPS} {
			pairs[i] = [2]reg.VecVirtual{f.apply(unpack, rows[1], rows[0]), f.apply(unpack, rows[3], rows[2])}
		}
		tap := func(i int) reg.VecVirtual {
			unpack := []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD}[i%2]
			return f.apply(unpack, pairs[i/2][1], pairs[i/2][0])
		}
		build.VMOVUPS(interpolate(tap, r.fraction(positions), r.half), in(dst))
		build.VPADDD(stride, positions, positions)
	})
}

// insert loads four floats into one 128-bit part of a vector.
func (f family) insert(into reg.VecVirtual, part int, from operand.Mem) {
	switch {
	case part == 0:
		build.VMOVUPS(from, into.AsX())
	case f.lanes == 16:
		build.VINSERTF32X4(operand.U8(part), from, into, into)
	default:
		build.VINSERTF128(operand.U8(part), from, into, into)
	}
}

// permuting reads at speeds where a vector's taps all lie within 32 frames. It
// loads those as two vectors, from which one permutation picks each tap.
func (f family) permuting(name string, interpolate formula) {
	f.function(name, readParameters)
	dst, src, position, step := base("dst"), base("src"), load("position"), load("step")
	r, one := f.reader(), f.integer(1)

	build.Comment("Count from the lowest lane, which is the last when reading backward.")
	back, sign := build.GP64(), build.GP64()
	build.IMUL3Q(operand.U8(f.lanes-1), step, back)
	build.MOVQ(step, sign)
	build.SARQ(operand.U8(63), sign)
	build.ANDQ(sign, back)
	build.ADDQ(back, position)
	build.NEGQ(back)
	offsets, stride := f.progression(f.everyLane(back), f.everyLane(step))
	lowest := f.everyLane(position)
	build.SHLQ(operand.U8(4), step)

	f.eachVector("dst", func(in func(reg.Register) operand.Mem) {
		window := floatAt(src, wholePart(position)).Offset(-floatBytes)
		low, high := f.apply(build.VMOVUPS, window), f.apply(build.VMOVUPS, window.Offset(f.lanes*floatBytes))
		positions := f.apply(build.VPADDD, offsets, f.apply(f.and, r.mask, lowest))
		indices := []reg.VecVirtual{f.apply(build.VPSRLD, operand.U8(fractionBits), positions)}
		tap := func(i int) reg.VecVirtual {
			for len(indices) <= i {
				indices = append(indices, f.apply(build.VPADDD, one, indices[len(indices)-1]))
			}
			picked := f.apply(build.VMOVAPS, low)
			build.VPERMT2PS(high, indices[i], picked)
			return picked
		}
		build.VMOVUPS(interpolate(tap, r.fraction(positions), r.half), in(dst))
		build.VPADDD(stride, lowest, lowest)
		build.ADDQ(step, position)
	})
}
