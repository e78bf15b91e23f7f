package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of additive's chirp, in bytes.
const (
	chirpPhase = 4 * iota
	chirpStep
	chirpBend
	chirpRowStep
	chirpRowStepPerLane
	chirpRowBend
	chirpGain
	chirpBalance
	chirpBytes
)

func (f family) gliding() {
	build.TEXT("gliding"+f.name, attr.NOSPLIT, "func(sum uintptr, chirps []byte, rows int)")
	sum, rows := operand.Mem{Base: argument("sum")}, argument("rows")
	group, left := elements("chirps"), length("chirps")
	together := 2 // as many as the registers hold
	if f.wide() {
		together = 4
	}

	build.Label("group")
	f.eachColumn(func(column reg.Register) {
		lanes, triangles := address(f.lanes).Idx(column, 1), address(f.triangles).Idx(column, 1)
		var phases, steps []reg.VecVirtual
		var balances []func() reg.VecVirtual
		for i := range together {
			chirp := group.Offset(i * chirpBytes)
			phase, step := f.broadcast(chirp.Offset(chirpPhase)), f.broadcast(chirp.Offset(chirpRowStep))
			f.addMultiples(phase, chirp.Offset(chirpStep), lanes)
			f.addMultiples(phase, chirp.Offset(chirpBend), triangles)
			f.addMultiples(step, chirp.Offset(chirpRowStepPerLane), lanes)
			phases, steps = append(phases, phase), append(steps, step)
			balances = append(balances, f.kept(chirp.Offset(chirpBalance)))
		}
		row, rowsLeft := address(sum.Idx(column, 1)), copyOf(rows)

		build.Label("row")
		ys := f.cosines(phases...)
		for i, y := range ys {
			chirp := group.Offset(i * chirpBytes)
			build.VPADDD(steps[i], phases[i], phases[i])
			build.VPADDD(f.broadcast(chirp.Offset(chirpRowBend)), steps[i], steps[i])
			build.VMULPS(f.broadcast(chirp.Offset(chirpGain)), y, y)
		}
		f.emit(row, ys, balances)
		build.ADDQ(operand.U8(rowBytes), row.Base)
		countDown(rowsLeft, 1, "row")
	})
	build.ADDQ(operand.U32(together*chirpBytes), group.Base)
	countDown(left, together, "group")
	build.VZEROUPPER()
	build.RET()
}

// addMultiples adds to each lane an integer times that lane's factor.
func (f family) addMultiples(to reg.VecVirtual, integer, factors operand.Mem) {
	multiples := f.broadcast(integer)
	build.VPMULLD(factors, multiples, multiples)
	build.VPADDD(multiples, to, to)
}
