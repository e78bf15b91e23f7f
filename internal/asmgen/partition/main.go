// Command partition generates the AVX2 and AVX-512 kernels that add up a
// region. A state's weight is split into three byte planes, so that each plane
// is a byte look-up and a sum of bytes.
package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const planes = 3

type vector = reg.VecVirtual

// totals has an accumulator for each plane, and a last one for the states.
type totals [planes + 1]vector

func main() {
	sumAVX2()
	sumAVX512("sumFewAVX512", "up to 64 states", lookUpFew)
	sumAVX512("sumManyAVX512", "any number of states", lookUpMany)
	Generate()
}

func declare(name, scope, tables string) {
	TEXT(name, NOSPLIT, "func(cells *uint8, stride, width, height int, "+tables+") (weights, states uint64)")
	Doc(name+" is sumGo for "+scope+".", "It pads each row to whole vectors with cells in state 0.")
	Pragma("noescape")
}

func newTotals(newVector func() vector, xor func(...operand.Op)) (t totals) {
	for i := range t {
		t[i] = newVector()
		xor(t[i], t[i], t[i])
	}
	return t
}

// lastVector returns where a row's last vector starts, and how many cells it has.
func lastVector(bytes int) (start, cells reg.Register) {
	start, cells = GP64(), Load(Param("width"), GP64())
	LEAQ(operand.Mem{Base: cells, Disp: -1}, start)
	ANDQ(operand.I8(-bytes), start)
	SUBQ(start, cells)
	return start, cells
}

// walk emits the loops over the area. It calls add for the whole vectors of a
// row, in pairs and then singly, and for the last one, which has to be padded.
func walk(bytes int, lastStart reg.Register, add func(padded bool, cells ...operand.Mem)) {
	row, stride, rows := Load(Param("cells"), GP64()), Load(Param("stride"), GP64()), Load(Param("height"), GP64())
	at, pairsEnd := GP64(), GP64()
	cells := operand.Mem{Base: row, Index: at, Scale: 1}
	MOVQ(lastStart, pairsEnd)
	ANDQ(operand.I32(-2*bytes), pairsEnd)

	Label("row")
	XORQ(at, at)
	TESTQ(pairsEnd, pairsEnd)
	JZ(operand.LabelRef("single"))
	Label("pair")
	add(false, cells, cells.Offset(bytes))
	ADDQ(operand.U32(2*bytes), at)
	CMPQ(at, pairsEnd)
	JB(operand.LabelRef("pair"))
	Label("single")
	CMPQ(at, lastStart)
	JE(operand.LabelRef("last"))
	add(false, cells)
	Label("last")
	add(true, operand.Mem{Base: row, Index: lastStart, Scale: 1})
	ADDQ(stride, row)
	DECQ(rows)
	JNZ(operand.LabelRef("row"))
}

// finish joins the planes, whose lanes are quadwords, and returns the sums.
func finish(t totals) {
	for plane := 1; plane < planes; plane++ {
		VPSLLQ(operand.U8(8*plane), t[plane], t[plane])
		VPADDQ(t[plane], t[0], t[0])
	}
	Store(addLanes(t[0]), Return("weights"))
	Store(addLanes(t[planes]), Return("states"))
	VZEROUPPER()
	RET()
}

func addLanes(v vector) reg.Register {
	sum, upper := GP64(), YMM()
	if v.Size() == 64 {
		VEXTRACTI64X4(operand.U8(1), v, upper)
		VPADDQ(upper, v.AsY(), v.AsY())
		VEXTRACTI64X2(operand.U8(1), v.AsY(), upper.AsX())
	} else {
		VEXTRACTI128(operand.U8(1), v, upper.AsX())
	}
	VPADDQ(upper.AsX(), v.AsX(), v.AsX())
	VPSRLDQ(operand.U8(8), v.AsX(), upper.AsX())
	VPADDQ(upper.AsX(), v.AsX(), v.AsX())
	VMOVQ(v.AsX(), sum)
	return sum
}
