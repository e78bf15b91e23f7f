package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
)

// summer adds up the states of neighbourhoods and divides them.
type summer interface {
	start(before, first column)
	// carried lists what one vector hands to the next.
	carried() []*vector
	// slide returns one more than each sum, as two vectors of words.
	slide(next column, cells vector) (low, high vector)
	// divide returns the quotients as bytes, capped at 255.
	divide(low, high, index vector) vector
}

// byteSums serves Chaos with at most 64 states. A sum may saturate, at no cost
// in exactness: to pass 254 it takes five neighbours that are not quiescent, so
// the divisor is at most 3, and the quotient is over the cap either way.
type byteSums struct {
	isa
	zero, ones operand.Op
	columns    *slider
	ends       vector // the current columns without their middle cells, plus one
}

func newByteSums(x isa, data constants) *byteSums {
	return &byteSums{isa: x, zero: x.hold(load(x, data.zero)), ones: x.hold(load(x, data.ones))}
}

func (s *byteSums) add(c column) (whole, ends vector) {
	ends = apply(s, VPADDB, c.above, c.below)
	return apply(s, VPADDB, c.level, ends), apply(s, VPADDB, s.ones, ends)
}

func (s *byteSums) start(before, first column) {
	earlier := apply(s, VPADDB, before.level, apply(s, VPADDB, before.above, before.below))
	whole, ends := s.add(first)
	s.columns, s.ends = newSlider(s.isa, earlier, whole), ends
}

func (s *byteSums) carried() []*vector { return append(s.columns.carried(), &s.ends) }

func (s *byteSums) slide(next column, _ vector) (low, high vector) {
	whole, ends := s.add(next)
	sum := s.columns.slide(whole, VPADDUSB, s.ends)
	s.ends = ends
	return apply(s, VPUNPCKLBW, s.zero, sum), apply(s, VPUNPCKHBW, s.zero, sum)
}

func (s *byteSums) divide(low, high, index vector) vector { return multiplyHigh(s, low, high, index) }

// wordSums keeps even and odd cells in separate vectors of words. A pair of
// columns then serves both its cells, and each needs one more shifted column.
type wordSums struct {
	isa
	withCentre                         bool
	one, lowByte, separate, interleave operand.Op
	oddSeamBefore, even, odd           vector
}

func newWordSums(x isa, v variant, data constants) *wordSums {
	return &wordSums{
		isa: x, withCentre: v.hodgepodge,
		one: x.hold(load(x, data.wordOnes)), lowByte: x.hold(load(x, data.lowBytes)),
		separate: x.hold(load(x, data.separate)), interleave: x.hold(load(x, data.interleave)),
	}
}

func (s *wordSums) oddCells(v vector) vector { return apply(s, VPSRLW, operand.U8(8), v) }

func (s *wordSums) addOdd(c column) vector {
	return apply(s, VPADDW, apply(s, VPADDW, s.oddCells(c.above), s.oddCells(c.level)), s.oddCells(c.below))
}

// add gets the even cells' totals by taking the odd ones out of the words' totals.
func (s *wordSums) add(c column) (even, odd vector) {
	odd = s.addOdd(c)
	words := apply(s, VPADDW, apply(s, VPADDW, c.above, c.level), c.below)
	return apply(s, VPSUBW, apply(s, VPSLLW, operand.U8(8), odd), words), odd
}

func (s *wordSums) start(before, first column) {
	s.even, s.odd = s.add(first)
	s.oddSeamBefore = s.seam(s.addOdd(before), s.odd)
}

func (s *wordSums) carried() []*vector { return []*vector{&s.oddSeamBefore, &s.even, &s.odd} }

func (s *wordSums) slide(next column, cells vector) (even, odd vector) {
	nextEven, nextOdd := s.add(next)
	pair := apply(s, VPADDW, s.one, apply(s, VPADDW, s.even, s.odd))
	even = apply(s, VPADDW, pair, s.left(s.oddSeamBefore, s.odd, 2))
	odd = apply(s, VPADDW, pair, s.right(s.even, s.seam(s.even, nextEven), nextEven, 2))
	s.oddSeamBefore, s.even, s.odd = s.seam(s.odd, nextOdd), nextEven, nextOdd
	if !s.withCentre {
		VPSUBW(s.oddCells(cells), odd, odd)
		VPSUBW(s.and(s.lowByte, cells), even, even)
	}
	return even, odd
}

func (s *wordSums) divide(even, odd, index vector) vector {
	quotient := multiplyHigh(s, even, odd, apply(s, VPSHUFB, s.separate, index))
	return apply(s, VPSHUFB, s.interleave, quotient)
}

// multiplyHigh divides by multiplying with reciprocals. In each 16 bytes of
// index and of the result, the first eight go with low and the rest with high.
func multiplyHigh(x isa, low, high, index vector) vector {
	scaleLow, scaleHigh := x.scales(index)
	VPMULHUW(apply(x, VPUNPCKLBW, scaleHigh, scaleLow), low, low)
	VPMULHUW(apply(x, VPUNPCKHBW, scaleHigh, scaleLow), high, high)
	return apply(x, VPACKUSWB, high, low)
}
