// Command chaos generates the automaton's AVX2 and AVX-512 kernels.
//
// A kernel walks along a run of cells. It adds up each column of three cells
// once, a vector ahead, and gets a neighbourhood by adding that vector to itself
// shifted a cell each way. The two instruction sets share this plan, and differ
// in how they shift, count and look up.
package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is how many vectors a pass of the loop steps. Within a pass, what one
// vector hands to the next stays where it is; only between passes is it moved.
const unroll = 4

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
		declare("step"+v.name+"AVX2", v, "byCount *[4][16]uint8")
		step(newAVX2(v, data), v, data)
		declare("step"+v.name+"AVX512", v, "byCensus *[3][128]uint8, census *[64]uint8")
		step(newAVX512(v, data), v, data)
	}
	Generate()
}

func declare(name string, v variant, tables string) {
	TEXT(name, NOSPLIT, "func(out, now *uint8, stride, count, prefetch int, "+tables+", burned, gain uint8)")
	Doc(name+" is stepGo for "+v.doc+".", "The count is a whole number of vectors, at least one.")
	Pragma("noescape")
}

// column is a vector of cells with those above and below it.
type column struct{ above, level, below vector }

// window is the rows around a place in the run. They point at the run's end,
// and at counts up to 0.
type window struct {
	isa
	above, level, below, out, belowAhead, outAhead, at reg.Register
}

func newWindow(x isa) window {
	at, stride, prefetch := Load(Param("count"), GP64()), Load(Param("stride"), GP64()), Load(Param("prefetch"), GP64())
	plus := func(base, offset reg.Register) reg.Register {
		sum := GP64()
		LEAQ(operand.Mem{Base: base, Index: offset, Scale: 1}, sum)
		return sum
	}
	w := window{isa: x, at: at, level: plus(Load(Param("now"), GP64()), at), out: plus(Load(Param("out"), GP64()), at)}
	w.below = plus(w.level, stride)
	w.belowAhead, w.outAhead = plus(w.below, prefetch), plus(w.out, prefetch)
	NEGQ(stride)
	w.above = plus(w.level, stride)
	NEGQ(at)
	return w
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
	const cacheLine = 64
	w := newWindow(x)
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
	carried := append(census.carried(), sums.carried()...)
	var homes []vector
	for _, value := range carried {
		homes = append(homes, *value)
	}

	Label("loop")
	for i := range unroll {
		if i*x.bytes()%cacheLine == 0 {
			PREFETCHT0(w.address(w.belowAhead, 0))
			PREFETCHT0(w.address(w.outAhead, 0))
		}
		stepVector(w, census, sums)
		ADDQ(operand.U8(x.bytes()), w.at)
		JZ(operand.LabelRef("done"))
	}
	for i, value := range carried {
		x.move(*value, homes[i])
	}
	JMP(operand.LabelRef("loop"))
	Label("done")
	VZEROUPPER()
	RET()
}

func stepVector(w window, census *slider, sums summer) {
	Comment("Add up the next vector's columns, which completes this one's neighbourhoods.")
	next := w.column(1)
	counts := census.slide(w.census(next), VPADDB, census.current)
	cells := load(w, w.address(w.level, 0))
	low, high := sums.slide(next, cells)

	Comment("Apply the rule.")
	woken, index := w.lookUp(counts)
	w.move(w.choose(cells, woken, sums.divide(low, high, index)), w.address(w.out, 0))
}
