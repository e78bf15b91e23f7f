package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 looks up in tables of 16 bytes, so its census has the cells that are not
// quiescent in the low half of a byte and the burned ones in the high half.
type avx2 struct {
	variant
	frame reg.Register // 32-byte aligned room for what hold keeps
	held  int

	zero, ones, nibbles, burned, almostBurned, gain operand.Op
	overR1, overR2, scaleLow, scaleHigh             operand.Op
}

const maxHeld = 12

func newAVX2(v variant, data constants) *avx2 {
	x := &avx2{variant: v, frame: GP64()}
	LEAQ(AllocLocal((maxHeld+1)*x.bytes()).Offset(x.bytes()-1), x.frame)
	ANDQ(operand.I8(-x.bytes()), x.frame)
	x.zero, x.ones, x.nibbles = x.hold(load(x, data.zero)), x.hold(load(x, data.ones)), x.hold(load(x, data.nibbles))
	burned := broadcast(x, "burned")
	x.burned, x.almostBurned = x.hold(burned), x.hold(apply(x, VPSUBB, x.ones, burned))
	x.gain = x.hold(broadcast(x, "gain"))
	byCount := table("byCount")
	for i, entries := range []*operand.Op{&x.overR1, &x.overR2, &x.scaleLow, &x.scaleHigh} {
		*entries = byCount.Offset(16 * i)
		if v.narrow { // which leaves registers free
			*entries = x.bothHalves(*entries)
		}
	}
	return x
}

func (*avx2) bytes() int               { return 32 }
func (*avx2) vector() vector           { return YMM() }
func (*avx2) move(from, to operand.Op) { VMOVDQU(from, to) }

// hold uses the stack, since the 16 registers are needed for the cells.
func (x *avx2) hold(v vector) operand.Op {
	if x.held == maxHeld {
		panic("the frame is full")
	}
	slot := operand.Mem{Base: x.frame, Disp: x.held * x.bytes()}
	x.held++
	x.move(v, slot)
	return slot
}

func (*avx2) and(mask operand.Op, v vector) vector {
	result := YMM()
	VPAND(mask, v, result)
	return result
}

// seam is the upper half of first and the lower half of second.
func (*avx2) seam(first, second vector) vector {
	result := YMM()
	VPERM2I128(operand.U8(0x21), second, first, result)
	return result
}

func (*avx2) left(seamBefore, v vector, size int) vector {
	result := YMM()
	VPALIGNR(operand.U8(16-size), seamBefore, v, result)
	return result
}

func (*avx2) right(v, seamAfter, _ vector, size int) vector {
	result := YMM()
	VPALIGNR(operand.U8(size), v, seamAfter, result)
	return result
}

func (x *avx2) census(c column) vector {
	count := func(oneIfCounted instruction, bound operand.Op) vector {
		total := apply(x, oneIfCounted, bound, c.above)
		VPADDB(apply(x, oneIfCounted, bound, c.level), total, total)
		VPADDB(apply(x, oneIfCounted, bound, c.below), total, total)
		return total
	}
	burned := apply(x, VPSLLW, operand.U8(4), count(VPSUBUSB, x.almostBurned))
	return apply(x, VPADDB, count(VPMINUB, x.ones), burned)
}

func (*avx2) bothHalves(table operand.Op) vector {
	entries := YMM()
	VBROADCASTI128(table, entries)
	return entries
}

func (x *avx2) entries(table operand.Op, index vector) vector {
	if operand.IsMem(table) {
		table = x.bothHalves(table)
	}
	return apply(x, VPSHUFB, index, table)
}

func (x *avx2) lookUp(census vector) (woken, index vector) {
	burned := x.and(x.nibbles, apply(x, VPSRLW, operand.U8(4), census))
	index = x.and(x.nibbles, census)
	if x.hodgepodge {
		VPSUBB(burned, index, index)
	}
	return apply(x, VPADDUSB, x.entries(x.overR1, index), x.entries(x.overR2, burned)), index
}

func (x *avx2) scales(index vector) (low, high vector) {
	return x.entries(x.scaleLow, index), x.entries(x.scaleHigh, index)
}

func (x *avx2) choose(cells, woken, quotient vector) vector {
	next, mask := apply(x, VPADDUSB, x.gain, quotient), YMM()
	VPCMPEQB(x.zero, cells, mask)
	VPBLENDVB(mask, woken, next, next)
	VPMINUB(x.burned, next, next)
	VPCMPEQB(x.burned, cells, mask)
	VPANDN(next, mask, next)
	return next
}
