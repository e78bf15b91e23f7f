// Command additive writes the AVX2 and AVX-512 twins of the loops in
// additive/kernel.go, where the method is explained.
package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sizes of additive/kernel.go.
const (
	rowFrames  = 16
	rowBytes   = 4 * rowFrames
	planeBytes = 32 * rowBytes
	groupSize  = 4
)

// family is an instruction set. One whose vectors are narrower than a row
// works through the row's columns in turn.
type family struct {
	constants
	name   string
	bytes  int
	vector func() reg.VecVirtual
}

// constants are tables of one row each.
type constants struct {
	lanes, triangles   operand.Mem // i and i*(i-1)/2 in lane i
	quarterTurn, scale operand.Mem
	polynomial         []operand.Mem // the highest power first
}

func main() {
	c := constants{
		lanes:       table("lanes", func(i int) operand.Constant { return operand.U32(i) }),
		triangles:   table("triangles", func(i int) operand.Constant { return operand.U32(i * (i - 1) / 2) }),
		quarterTurn: repeated("quarterTurn", operand.U32(1<<30)),
		scale:       repeated("scale", operand.F32(0x1p-30)),
		polynomial: []operand.Mem{
			repeated("power9", operand.F32(0.000150821)),
			repeated("power7", operand.F32(-0.004672228)),
			repeated("power5", operand.F32(0.079688481)),
			repeated("power3", operand.F32(-0.645963360)),
			repeated("power1", operand.F32(1.570796290)),
		},
	}
	for _, f := range []family{{c, "AVX2", 32, build.YMM}, {c, "AVX512", 64, build.ZMM}} {
		f.steady()
		f.gliding()
		f.product()
		f.ringing()
	}
	build.Generate()
}

func table(name string, value func(lane int) operand.Constant) operand.Mem {
	global := build.GLOBL(name, attr.RODATA|attr.NOPTR)
	for lane := range rowFrames {
		build.DATA(4*lane, value(lane))
	}
	return global
}

func repeated(name string, value operand.Constant) operand.Mem {
	return table(name, func(int) operand.Constant { return value })
}

// wide reports whether a vector is a whole row. That family has 32 registers.
func (f family) wide() bool { return f.bytes == rowBytes }

func (f family) load(from operand.Op) reg.VecVirtual {
	v := f.vector()
	build.VMOVUPS(from, v)
	return v
}

func (f family) broadcast(from operand.Mem) reg.VecVirtual {
	v := f.vector()
	build.VBROADCASTSS(from, v)
	return v
}

// kept broadcasts a value for a loop: once if there are registers to spare,
// and otherwise at each use.
func (f family) kept(from operand.Mem) func() reg.VecVirtual {
	if !f.wide() {
		return func() reg.VecVirtual { return f.broadcast(from) }
	}
	v := f.broadcast(from)
	return func() reg.VecVirtual { return v }
}

// cosines returns the cosine of each phase. It interleaves their steps, so
// that the processor always has independent work in view.
func (f family) cosines(phases ...reg.VecVirtual) []reg.VecVirtual {
	var xs, squares, ys []reg.VecVirtual
	quarterTurn := f.load(f.quarterTurn)
	for _, phase := range phases {
		x, square := f.vector(), f.vector()
		build.VPABSD(phase, x)
		build.VPSUBD(x, quarterTurn, x)
		build.VCVTDQ2PS(x, x)
		build.VMULPS(f.scale, x, x)
		build.VMULPS(x, x, square)
		xs, squares = append(xs, x), append(squares, square)
	}
	for range phases {
		ys = append(ys, f.load(f.polynomial[0]))
	}
	for _, coefficient := range f.polynomial[1:] {
		for i, y := range ys {
			build.VFMADD213PS(coefficient, squares[i], y)
		}
	}
	for i, y := range ys {
		build.VMULPS(xs[i], y, y)
	}
	return ys
}

// emit adds ys to both planes of a row, to the second times their balances.
func (f family) emit(row operand.Mem, ys []reg.VecVirtual, balances []func() reg.VecVirtual) {
	first, second := f.load(row), f.load(row.Offset(planeBytes))
	for i, y := range ys {
		build.VADDPS(y, first, first)
		build.VFMADD231PS(balances[i](), y, second)
	}
	build.VMOVUPS(first, row)
	build.VMOVUPS(second, row.Offset(planeBytes))
}

// countDown ends a loop that runs until counter reaches zero.
func countDown(counter reg.Register, by int, label string) {
	build.SUBQ(operand.U8(by), counter)
	build.JNZ(operand.LabelRef(label))
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func elements(slice string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(slice).Base(), build.GP64())}
}

func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }

func address(of operand.Mem) operand.Mem {
	base := build.GP64()
	build.LEAQ(of, base)
	return operand.Mem{Base: base}
}

func copyOf(r reg.Register) reg.Register {
	duplicate := build.GP64()
	build.MOVQ(r, duplicate)
	return duplicate
}

// eachColumn runs body with the byte offset of each vector in a row.
func (f family) eachColumn(body func(column reg.Register)) {
	column := build.GP64()
	build.XORQ(column, column)
	if f.wide() {
		body(column)
		return
	}
	build.Label("column")
	body(column)
	build.ADDQ(operand.U8(f.bytes), column)
	build.CMPQ(column, operand.U8(rowBytes))
	build.JB(operand.LabelRef("column"))
}

func (f family) product() {
	build.TEXT("product"+f.name, attr.NOSPLIT, "func(dst, src, gains []float32)")
	dst, src, gains := elements("dst"), elements("src"), elements("gains")
	frame, frames := build.GP64(), length("gains")
	build.XORQ(frame, frame)

	build.Label("vector")
	y := f.load(src.Idx(frame, 4))
	build.VMULPS(gains.Idx(frame, 4), y, y)
	build.VADDPS(dst.Idx(frame, 4), y, y)
	build.VMOVUPS(y, dst.Idx(frame, 4))
	build.ADDQ(operand.U8(f.bytes/4), frame)
	build.CMPQ(frame, frames)
	build.JB(operand.LabelRef("vector"))
	build.VZEROUPPER()
	build.RET()
}
