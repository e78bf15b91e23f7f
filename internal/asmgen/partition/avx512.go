package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // generators read as assembly
	"github.com/mmcloughlin/avo/operand"
)

// lookUp gives each plane's byte of the weights of a vector of cells.
type lookUp func(cells vector) [planes]vector

// sumAVX512 adds bytes with VNNI's dot product. A doubleword lane gains at most
// 1020 a vector, so it holds the sums of four million vectors.
func sumAVX512(name, scope string, loadTables func(tables operand.Mem) lookUp) {
	const bytes = 64
	declare(name, scope, "planes *[3][256]uint8")
	weightsOf := loadTables(operand.Mem{Base: Load(Param("planes"), GP64())})

	lastStart, lastCells := lastVector(bytes)
	scratch, keep, ones := GP64(), K(), ZMM()
	MOVQ(operand.I32(-1), scratch)
	BZHIQ(lastCells, scratch, scratch)
	KMOVQ(scratch, keep)
	MOVQ(operand.U32(1), scratch)
	VPBROADCASTB(scratch.As32(), ones)
	t := newTotals(ZMM, VPXORQ)

	walk(bytes, lastStart, func(padded bool, addresses ...operand.Mem) {
		for _, address := range addresses {
			cells := ZMM()
			if padded {
				VMOVDQU8_Z(address, keep, cells)
			} else {
				VMOVDQU8(address, cells)
			}
			for plane, weight := range weightsOf(cells) {
				VPDPBUSD(ones, weight, t[plane])
			}
			VPDPBUSD(ones, cells, t[planes])
		}
	})

	Comment("Add doublewords in pairs, into quadwords.")
	for _, total := range t {
		odd := ZMM()
		VPSLLQ(operand.U8(32), total, odd)
		VPADDD(odd, total, total)
		VPSRLQ(operand.U8(32), total, total)
	}
	finish(t)
}

// loadPlanes loads the first quarters of each plane's table, 64 states to a quarter.
func loadPlanes(tables operand.Mem, quarters int) (loaded [planes][]vector) {
	for plane := range loaded {
		for quarter := range quarters {
			entries := ZMM()
			VMOVDQU8(tables.Offset(256*plane+64*quarter), entries)
			loaded[plane] = append(loaded[plane], entries)
		}
	}
	return loaded
}

func lookUpFew(tables operand.Mem) lookUp {
	loaded := loadPlanes(tables, 1)
	return func(cells vector) (weights [planes]vector) {
		for plane, table := range loaded {
			weights[plane] = ZMM()
			VPERMB(table[0], cells, weights[plane])
		}
		return weights
	}
}

// lookUpMany looks up the states below 128, which leaves the others in place as
// indices for a second look-up.
func lookUpMany(tables operand.Mem) lookUp {
	loaded := loadPlanes(tables, 4)
	return func(cells vector) (weights [planes]vector) {
		lower, upper := K(), K()
		VPMOVB2M(cells, upper)
		KNOTQ(upper, lower)
		for plane, table := range loaded {
			weights[plane] = ZMM()
			VMOVDQA64(cells, weights[plane])
			VPERMI2B(table[1], table[0], lower, weights[plane])
			VPERMI2B(table[3], table[2], upper, weights[plane])
		}
		return weights
	}
}
