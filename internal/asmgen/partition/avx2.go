package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
)

// sumAVX2 looks up 16 states at a time. Taking 16 from the index moves on to
// the next group, and makes it negative, which looks up 0, once its own group
// is past. Each group's table is the exclusive or of its weights with those of
// the group before, so all groups but a state's own cancel.
func sumAVX2() {
	const bytes, group = 32, 16
	padding := GLOBL("padding", RODATA|NOPTR) // a vector of ones, then one of zeros
	for offset := 0; offset < 2*bytes; offset += 8 {
		DATA(offset, operand.I64(offset/bytes-1))
	}
	declare("sumAVX2", "up to 128 states, in 2 to 8 groups", "steps *[8][3][16]uint8, groups int")
	steps, end := Load(Param("steps"), GP64()), Load(Param("groups"), GP64())
	IMUL3Q(operand.U8(planes*group), end, end)
	ADDQ(steps, end)

	lastStart, lastCells := lastVector(bytes)
	scratch, keep, zero, sixteens := GP64(), YMM(), YMM(), YMM()
	LEAQ(padding.Offset(bytes), scratch)
	SUBQ(lastCells, scratch)
	VMOVDQU(operand.Mem{Base: scratch}, keep)
	VPXOR(zero, zero, zero)
	MOVQ(operand.U32(group), scratch)
	VMOVQ(scratch, sixteens.AsX())
	VPBROADCASTB(sixteens.AsX(), sixteens)
	t := newTotals(YMM, func(o ...operand.Op) { VPXOR(o[0], o[1], o[2]) })

	addBytes := func(v, total vector) {
		sums := YMM()
		VPSADBW(zero, v, sums)
		VPADDQ(sums, total, total)
	}
	lookUp := func(table operand.Mem, plane int, index vector) vector {
		entries := YMM()
		VBROADCASTI128(table.Offset(plane*group), entries)
		VPSHUFB(index, entries, entries)
		return entries
	}
	walk(bytes, lastStart, func(cells operand.Mem, last bool) {
		index := YMM()
		VMOVDQU(cells, index)
		if last {
			VPAND(keep, index, index)
		}
		addBytes(index, t[planes])
		var weights [planes]vector
		for plane := range weights {
			weights[plane] = lookUp(operand.Mem{Base: steps}, plane, index)
		}
		table, loop := operand.Mem{Base: scratch}, fmt.Sprintf("group_last_%v", last)
		LEAQ(operand.Mem{Base: steps, Disp: planes * group}, scratch)
		Label(loop)
		VPSUBB(sixteens, index, index)
		for plane, weight := range weights {
			VPXOR(lookUp(table, plane, index), weight, weight)
		}
		ADDQ(operand.U8(planes*group), scratch)
		CMPQ(scratch, end)
		JB(operand.LabelRef(loop))
		for plane, weight := range weights {
			addBytes(weight, t[plane])
		}
	})
	finish(t)
}
