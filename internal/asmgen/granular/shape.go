package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// coefficients fills one vector with each of the floats that a parameter points to.
func (f family) coefficients(pointer string, count int) []reg.VecVirtual {
	first, vectors := operand.Mem{Base: load(pointer)}, make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = f.apply(build.VBROADCASTSS, first.Offset(i*floatBytes))
	}
	return vectors
}

func (f family) horner(coefficients []reg.VecVirtual, x reg.VecVirtual) reg.VecVirtual {
	sum := f.apply(build.VMOVAPS, coefficients[0])
	for _, coefficient := range coefficients[1:] {
		build.VFMADD213PS(coefficient, x, sum)
	}
	return sum
}

func (f family) sine() {
	const quarter = 1 << 30
	f.function("sine", "dst []float32, phase, step uint32, series *[6]float32")
	dst, series := base("dst"), f.coefficients("series", 6)
	quarters, scale := f.integer(quarter), f.float(0.5/quarter)
	shifted, stride := f.progression(f.apply(build.VPADDD, quarters, f.parameter("phase")), f.parameter("step"))
	f.eachVector("dst", func(in func(reg.Register) operand.Mem) {
		triangle := f.apply(build.VPSUBD, quarters, f.apply(build.VPABSD, shifted))
		x := f.apply(build.VMULPS, scale, f.apply(build.VCVTDQ2PS, triangle))
		build.VMOVUPS(f.apply(build.VMULPS, x, f.horner(series, f.apply(build.VMULPS, x, x))), in(dst))
		build.VPADDD(stride, shifted, shifted)
	})
}

func (f family) ramp() {
	f.function("ramp", "dst, src []float32, curve *[7]float32, frame, slope, offset float32")
	dst, src, curve := base("dst"), base("src"), f.coefficients("curve", 7)
	frames := f.apply(build.VADDPS, f.parameter("frame"), f.apply(build.VCVTDQ2PS, f.counting))
	slope, offset, stride := f.parameter("slope"), f.parameter("offset"), f.float(float32(f.lanes))
	f.eachVector("dst", func(in func(reg.Register) operand.Mem) {
		x := f.apply(build.VMOVAPS, frames)
		build.VFMADD213PS(offset, slope, x)
		gain := f.apply(build.VMULPS, x, f.horner(curve, x))
		build.VMOVUPS(f.apply(build.VMULPS, in(src), gain), in(dst))
		build.VADDPS(stride, frames, frames)
	})
}

func (f family) multiply() {
	f.function("multiply", "dst, src, gains []float32")
	dst, src, gains := base("dst"), base("src"), base("gains")
	f.eachVector("dst", func(in func(reg.Register) operand.Mem) {
		build.VMOVUPS(f.apply(build.VMULPS, in(src), f.apply(build.VMOVUPS, in(gains))), in(dst))
	})
}

// output names the parameters of one channel that mix adds to.
type output struct{ slice, gain string }

// mix multiplies and adds in one rounding.
func (f family) mix(name, parameters string, outputs ...output) {
	f.function(name, parameters)
	src := base("src")
	bases, gains := make([]reg.Register, len(outputs)), make([]reg.VecVirtual, len(outputs))
	for i, o := range outputs {
		bases[i], gains[i] = base(o.slice), f.parameter(o.gain)
	}
	f.eachVector("src", func(in func(reg.Register) operand.Mem) {
		samples := f.apply(build.VMOVUPS, in(src))
		for i := range outputs {
			sum := f.apply(build.VMOVUPS, in(bases[i]))
			build.VFMADD231PS(gains[i], samples, sum)
			build.VMOVUPS(sum, in(bases[i]))
		}
	})
}
