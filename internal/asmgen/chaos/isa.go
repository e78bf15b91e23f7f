package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	vector      = reg.VecVirtual
	instruction = func(...operand.Op)
)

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
	// left gives each lane of size bytes the value of the lane before it. It may spoil seamBefore.
	left(seamBefore, v vector, size int) vector
	// right gives each lane of size bytes the value of the lane after it.
	right(v, seamAfter, after vector, size int) vector

	// census counts the kinds of cell in each column.
	census(c column) vector
	// lookUp returns what a neighbourhood's census makes of a quiescent cell,
	// and the index to give to scales.
	lookUp(census vector) (woken, index vector)
	// scales returns the two bytes of the reciprocal of the rule's divisor. It may spoil index.
	scales(index vector) (low, high vector)
	// choose picks each cell's next state by its kind, and caps it.
	choose(cells, woken, quotient vector) vector
}

// slider carries a vector of column totals, a byte each, along the run.
type slider struct {
	isa
	seamBefore, current vector
}

func newSlider(x isa, before, first vector) *slider { return &slider{x, x.seam(before, first), first} }

func (s *slider) carried() []*vector { return []*vector{&s.seamBefore, &s.current} }

// slide adds to middle the totals on the left and right of each cell, and moves on.
func (s *slider) slide(next vector, add instruction, middle vector) vector {
	seam := s.seam(s.current, next)
	sum := apply(s, add, s.left(s.seamBefore, s.current, 1), middle)
	add(s.right(s.current, seam, next, 1), sum, sum)
	s.seamBefore, s.current = seam, next
	return sum
}

// apply emits a three-operand instruction, with its sources in the assembler's
// order, and returns the result.
func apply(x isa, op instruction, second, first operand.Op) vector {
	result := x.vector()
	op(second, first, result)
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
