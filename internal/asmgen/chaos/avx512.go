package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
)

// avx512 looks up in tables of 128 bytes, so its census is the Go kernel's:
// depolarised + 10·burned.
type avx512 struct {
	variant
	burned, gain, ones, nines, censusOf vector
	woken, scaleLow, scaleHigh          [2]vector
	leftward, rightward                 map[int]vector // permutations, by lane size
}

func newAVX512(v variant, data constants) *avx512 {
	x := &avx512{variant: v, leftward: map[int]vector{}, rightward: map[int]vector{}}
	x.burned, x.gain = broadcast(x, "burned"), broadcast(x, "gain")
	byCensus := table("byCensus")
	x.woken, x.scaleLow, x.scaleHigh = x.halves(byCensus), x.halves(byCensus.Offset(128)), x.halves(byCensus.Offset(256))
	sizes := []int{1}
	if v.narrow {
		x.censusOf = load(x, table("census"))
	} else {
		x.ones, x.nines = load(x, data.ones), load(x, data.nines)
		sizes = append(sizes, 2)
	}
	for _, size := range sizes {
		x.leftward[size], x.rightward[size] = load(x, data.ramp.Offset(x.bytes()-size)), load(x, data.ramp.Offset(size))
	}
	return x
}

func (x *avx512) halves(address operand.Mem) [2]vector {
	return [2]vector{load(x, address), load(x, address.Offset(x.bytes()))}
}

func (*avx512) bytes() int                  { return 64 }
func (*avx512) vector() vector              { return ZMM() }
func (*avx512) move(from, to operand.Op)    { VMOVDQU64(from, to) }
func (*avx512) hold(v vector) operand.Op    { return v }
func (*avx512) seam(first, _ vector) vector { return first }

func (x *avx512) and(mask operand.Op, v vector) vector { return apply(x, VPANDQ, mask, v) }

func (x *avx512) entries(table [2]vector, index vector) vector {
	result := load(x, index)
	VPERMI2B(table[1], table[0], result)
	return result
}

func (x *avx512) left(before, v vector, size int) vector {
	VPERMT2B(v, x.leftward[size], before)
	return before
}

func (x *avx512) right(v, _, after vector, size int) vector {
	return x.entries([2]vector{v, after}, x.rightward[size])
}

func (x *avx512) census(c column) vector {
	of := func(cells vector) vector {
		if x.narrow {
			return apply(x, VPERMB, x.censusOf, cells)
		}
		count, isBurned := apply(x, VPMINUB, x.ones, cells), K()
		VPCMPEQB(x.burned, cells, isBurned)
		VPADDB(x.nines, count, isBurned, count)
		return count
	}
	return apply(x, VPADDB, apply(x, VPADDB, of(c.above), of(c.level)), of(c.below))
}

func (x *avx512) lookUp(census vector) (woken, index vector) {
	return x.entries(x.woken, census), census
}

func (x *avx512) scales(index vector) (low, high vector) {
	low = x.entries(x.scaleLow, index)
	VPERMI2B(x.scaleHigh[1], x.scaleHigh[0], index)
	return low, index
}

func (x *avx512) choose(cells, woken, quotient vector) vector {
	const notEqual = operand.U8(4)
	awake, unburned := K(), K()
	VPTESTMB(cells, cells, awake)
	VPCMPUB(notEqual, x.burned, cells, unburned)
	VPADDUSB(x.gain, quotient, awake, woken)
	VPMINUB_Z(x.burned, woken, unburned, woken)
	return woken
}
