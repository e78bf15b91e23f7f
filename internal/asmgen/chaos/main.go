// Command chaos generates the automaton's AVX2 and AVX-512 kernels.
//
// A kernel walks along a run of cells. It adds up each column of three cells
// once, a vector ahead, and gets a neighbourhood by adding that vector to itself
// shifted a cell each way. The two instruction sets share this plan, and differ
// in how they shift, count and look up.
package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vector = reg.VecVirtual

// isa is what differs between instruction sets.
type isa interface {
	bytes() int
	vector() vector
	// hold keeps a value for the whole loop, wherever there is room for it.
	hold(v vector) operand.Op
	move(from, to operand.Op)
	and(mask operand.Op, v vector) vector

	// seam prepares two adjacent vectors for left and right.
	seam(first, second vector) vector
	// left gives each lane of size bytes the value of the lane before it.
	left(seamBefore, v vector, size int) vector
	// right gives each lane of size bytes the value of the lane after it.
	right(v, seamAfter, after vector, size int) vector

	// census counts the kinds of cell in each column.
	census(c column) vector
	// lookUp returns what a neighbourhood's census makes of a quiescent cell,
	// and the index to give to scales.
	lookUp(census vector) (woken, index vector)
	// scales returns the two bytes of the reciprocal of the rule's divisor.
	scales(index vector) (low, high vector)
	// choose picks each cell's next state by its kind, and caps it.
	choose(cells, woken, quotient vector) vector
}

// variant is a family of laws that one kernel serves.
type variant struct {
	name, doc  string
	narrow     bool // sums are kept in bytes
	hodgepodge bool
}

var variants = []variant{
	{name: "Narrow", doc: "Chaos with at most 64 states", narrow: true},
	{name: "Chaos", doc: "Chaos with any number of states"},
	{name: "Hodgepodge", doc: "Hodgepodge", hodgepodge: true},
}

func main() {
	data := newConstants()
	for _, v := range variants {
		declare("step"+v.name+"AVX2", v, "overR1, overR2, scaleLow, scaleHigh *[16]uint8")
		step(newAVX2(v, data), v, data)
		declare("step"+v.name+"AVX512", v, "census *[64]uint8, woken, scaleLow, scaleHigh *[128]uint8")
		step(newAVX512(v, data), v, data)
	}
	Generate()
}

func declare(name string, v variant, tables string) {
	TEXT(name, NOSPLIT, "func(out, now *uint8, stride, count int, "+tables+", burned, gain uint8)")
	Doc(name+" is stepGo for "+v.doc+".", "The count is a whole number of vectors, at least one.")
	Pragma("noescape")
}

// column is a vector of cells with those above and below it.
type column struct{ above, level, below vector }

// window is the cells around a place in the run.
type window struct {
	isa
	above, level, below, at reg.Register
}

func (w window) address(row reg.Register, vectorsAhead int) operand.Mem {
	return operand.Mem{Base: row, Index: w.at, Scale: 1, Disp: vectorsAhead * w.bytes()}
}

func (w window) column(vectorsAhead int) column {
	return column{
		load(w, w.address(w.above, vectorsAhead)),
		load(w, w.address(w.level, vectorsAhead)),
		load(w, w.address(w.below, vectorsAhead)),
	}
}

func step(x isa, v variant, data constants) {
	out, count := Load(Param("out"), GP64()), Load(Param("count"), GP64())
	w := window{isa: x, above: GP64(), level: Load(Param("now"), GP64()), below: Load(Param("stride"), GP64()), at: GP64()}
	MOVQ(w.level, w.above)
	SUBQ(w.below, w.above)
	ADDQ(w.level, w.below)
	XORQ(w.at, w.at)

	var sums summer
	if v.narrow {
		sums = newByteSums(x, data)
	} else {
		sums = newWordSums(x, v, data)
	}
	Comment("Add up the columns of the first vector, and of the one before it.")
	before, first := w.column(-1), w.column(0)
	census := newSlider(x, x.census(before), x.census(first))
	sums.start(before, first)

	Label("loop")
	Comment("Add up the next vector's columns, which completes this one's neighbourhoods.")
	next := w.column(1)
	left, middle, right := census.slide(x.census(next))
	counts := apply(x, VPADDB, apply(x, VPADDB, left, middle), right)
	cells := w.address(w.level, 0)
	low, high := sums.slide(next, cells)

	Comment("Apply the rule.")
	woken, index := x.lookUp(counts)
	quotient := sums.divide(low, high, index)
	x.move(x.choose(load(x, cells), woken, quotient), w.address(out, 0))

	ADDQ(operand.U8(x.bytes()), w.at)
	CMPQ(w.at, count)
	JB(operand.LabelRef("loop"))
	VZEROUPPER()
	RET()
}

// slider carries a vector of column totals, a byte each, along the run.
type slider struct {
	isa
	seamBefore, current vector
}

func newSlider(x isa, before, first vector) slider { return slider{x, x.seam(before, first), first} }

// slide returns the totals to the left of, at and to the right of each cell, and moves on.
func (s slider) slide(next vector) (left, middle, right vector) {
	middle = load(s, s.current)
	seam := s.seam(middle, next)
	left, right = s.left(s.seamBefore, middle, 1), s.right(middle, seam, next, 1)
	s.move(seam, s.seamBefore)
	s.move(next, s.current)
	return left, middle, right
}

// apply emits a three-operand instruction, with its sources in the assembler's
// order, and returns the result.
func apply(x isa, instruction func(...operand.Op), second, first operand.Op) vector {
	result := x.vector()
	instruction(second, first, result)
	return result
}

func load(x isa, from operand.Op) vector {
	v := x.vector()
	x.move(from, v)
	return v
}

// broadcast fills a vector with a byte parameter.
func broadcast(x isa, name string) vector {
	scalar, v := XMM(), x.vector()
	VMOVD(Load(Param(name), GP32()), scalar)
	VPBROADCASTB(scalar, v)
	return v
}

func table(name string) operand.Mem { return operand.Mem{Base: Load(Param(name), GP64())} }
