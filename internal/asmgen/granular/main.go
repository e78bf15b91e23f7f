// Command granular generates the grain pool's AVX2 and AVX-512 loops. Their
// contracts and Go twins are in granular/loops.go.
package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror the constants of package granular.
const (
	fractionBits = 24
	fractionMask = 1<<fractionBits - 1
	floatBytes   = 4
)

// family is a vector width. Each loop is written once for both.
type family struct {
	name  string
	lanes int
	// counting holds the integers from 0, one for each lane.
	counting operand.Mem
}

func main() {
	counting := build.GLOBL("counting", attr.RODATA|attr.NOPTR)
	for lane := range 16 {
		build.DATA(floatBytes*lane, operand.U32(lane))
	}
	narrow, wide := family{"AVX2", 8, counting}, family{"AVX512", 16, counting}
	for _, f := range []family{narrow, wide} {
		f.transposing("twoPoint", f.twoPoint)
		f.transposing("cubic", f.cubic)
		f.sinc()
		f.sine()
		f.ramp()
		f.multiply()
		f.mix("mix", "src, dst []float32, gain float32", output{"dst", "gain"})
		f.mix("mixPair", "src, first, second []float32, firstGain, secondGain float32",
			output{"first", "firstGain"}, output{"second", "secondGain"})
	}
	wide.permuting("twoPointNear", wide.twoPoint)
	wide.permuting("cubicNear", wide.cubic)
	prefetch()
	build.Generate()
}

func (f family) function(name, parameters string) {
	build.TEXT(name+f.name, attr.NOSPLIT, "func("+parameters+")")
	build.Pragma("noescape")
}

// eachVector emits a loop over the named slice, and the function's return.
// The body gets a function that addresses the current vector of any slice.
func (f family) eachVector(slice string, body func(in func(base reg.Register) operand.Mem)) {
	count, index := build.Load(build.Param(slice).Len(), build.GP64()), build.GP64()
	build.XORQ(index, index)
	build.Label("vector")
	body(func(base reg.Register) operand.Mem { return floatAt(base, index) })
	build.ADDQ(operand.U8(f.lanes), index)
	build.CMPQ(index, count)
	build.JLT(operand.LabelRef("vector"))
	build.VZEROUPPER()
	build.RET()
}

func (f family) vector() reg.VecVirtual {
	if f.lanes == 16 {
		return build.ZMM()
	}
	return build.YMM()
}

// apply emits an instruction into a new vector.
func (f family) apply(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	result := f.vector()
	instruction(append(operands, result)...)
	return result
}

// everyLane fills a vector from a general register's low half.
func (f family) everyLane(from reg.GPVirtual) reg.VecVirtual {
	low := build.XMM()
	build.VMOVD(from.As32(), low)
	return f.apply(build.VPBROADCASTD, low)
}

func (f family) integer(value uint32) reg.VecVirtual {
	scalar := build.GP32()
	build.MOVL(operand.U32(value), scalar)
	return f.everyLane(scalar)
}

// parameter fills a vector with a 32-bit parameter.
func (f family) parameter(name string) reg.VecVirtual {
	resolved, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return f.apply(build.VBROADCASTSS, resolved.Addr)
}

// and is VPAND under its name at this width.
func (f family) and(operands ...operand.Op) {
	if f.lanes == 16 {
		build.VPANDD(operands...)
	} else {
		build.VPAND(operands[0], operands[1], operands[2])
	}
}

func base(slice string) reg.Register { return build.Load(build.Param(slice).Base(), build.GP64()) }

func load(name string) reg.GPVirtual {
	value := build.GP64()
	build.Load(build.Param(name), value)
	return value
}

func floatAt(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: floatBytes}
}

// wholePart returns a fixed-point position's frame.
func wholePart(position reg.Register) reg.GPVirtual {
	frame := build.GP64()
	build.MOVQ(position, frame)
	build.SARQ(operand.U8(fractionBits), frame)
	return frame
}

func prefetch() {
	const lineBytes = 64
	build.TEXT("prefetch", attr.NOSPLIT, "func(first *byte, bytes int)")
	build.Pragma("noescape")
	first, left := load("first"), load("bytes")
	build.Label("line")
	build.PREFETCHT0(operand.Mem{Base: first})
	build.ADDQ(operand.U8(lineBytes), first)
	build.SUBQ(operand.U8(lineBytes), left)
	build.JGT(operand.LabelRef("line"))
	build.RET()
}
