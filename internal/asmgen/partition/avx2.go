package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// group is how many states one AVX2 look-up covers.
const group = 16

// avx2 looks up a group of states at a time. Taking 16 from the index moves on
// to the next group, and makes it negative, which looks up 0, once its own group
// is past. Each group's table is the exclusive or of its weights with those of
// the group before, so all groups but a state's own cancel.
type avx2 struct {
	steps, stepsEnd reg.Register
	keep, sixteens  operand.Mem
	zero            vector
	totals          totals
	loops           int // emitted so far
}

func sumAVX2() {
	const bytes = 32
	constants := GLOBL("constants", RODATA|NOPTR)
	for i, pattern := range []operand.U64{0x1010101010101010, 0xffffffffffffffff, 0} {
		for offset := 0; offset < bytes; offset += 8 {
			DATA(i*bytes+offset, pattern)
		}
	}
	declare("sumAVX2", "up to 128 states, in 2 to 8 groups", "steps *[8][3][16]uint8, groups int")
	x := avx2{steps: Load(Param("steps"), GP64()), stepsEnd: Load(Param("groups"), GP64()), sixteens: constants, zero: YMM()}
	IMUL3Q(operand.U8(planes*group), x.stepsEnd, x.stepsEnd)
	ADDQ(x.steps, x.stepsEnd)

	lastStart, lastCells := lastVector(bytes)
	x.keep.Base = GP64()
	LEAQ(constants.Offset(2*bytes), x.keep.Base)
	SUBQ(lastCells, x.keep.Base)
	VPXOR(x.zero, x.zero, x.zero)
	x.totals = newTotals(YMM, func(o ...operand.Op) { VPXOR(o[0], o[1], o[2]) })
	walk(bytes, lastStart, x.add)
	finish(x.totals)
}

func (x *avx2) add(padded bool, cells ...operand.Mem) {
	indices, weights := make([]vector, len(cells)), make([][planes]vector, len(cells))
	for i, address := range cells {
		indices[i] = YMM()
		VMOVDQU(address, indices[i])
		if padded {
			VPAND(x.keep, indices[i], indices[i])
		}
		x.addBytes(indices[i], x.totals[planes])
	}
	lookUpGroup(x.steps, indices, func(i, plane int, entries vector) { weights[i][plane] = entries })

	x.loops++
	table, loop := GP64(), fmt.Sprintf("group%d", x.loops)
	LEAQ(operand.Mem{Base: x.steps, Disp: planes * group}, table)
	Label(loop)
	for _, index := range indices {
		VPSUBB(x.sixteens, index, index)
	}
	lookUpGroup(table, indices, func(i, plane int, entries vector) { VPXOR(entries, weights[i][plane], weights[i][plane]) })
	ADDQ(operand.U8(planes*group), table)
	CMPQ(table, x.stepsEnd)
	JB(operand.LabelRef(loop))

	for _, weight := range weights {
		for plane, bytes := range weight {
			x.addBytes(bytes, x.totals[plane])
		}
	}
}

func lookUpGroup(tables reg.Register, indices []vector, use func(i, plane int, entries vector)) {
	for plane := range planes {
		table := YMM()
		VBROADCASTI128(operand.Mem{Base: tables, Disp: plane * group}, table)
		for i, index := range indices {
			entries := YMM()
			VPSHUFB(index, table, entries)
			use(i, plane, entries)
		}
	}
}

func (x *avx2) addBytes(v, total vector) {
	sums := YMM()
	VPSADBW(x.zero, v, sums)
	VPADDQ(sums, total, total)
}
