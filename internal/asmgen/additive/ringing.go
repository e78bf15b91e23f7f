package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// ringChirp is where the chirp lies in additive's ring, after one row of envelope.
const ringChirp = rowBytes

// ringing takes two vectors at a time: two rows, or both columns of one.
func (f family) ringing() {
	build.TEXT("ringing"+f.name, attr.NOSPLIT, "func(first, second []float32, r uintptr)")
	first, second, frames := elements("first"), elements("second"), length("first")
	ring := operand.Mem{Base: argument("r")}
	chirp := ring.Offset(ringChirp)
	rowBend, kept, balance := f.broadcast(chirp.Offset(chirpRowBend)), f.broadcast(chirp.Offset(chirpGain)), f.broadcast(chirp.Offset(chirpBalance))
	var phases, steps, envelopes []reg.VecVirtual
	for column := 0; column < rowBytes; column += f.bytes {
		phase, step := f.broadcast(chirp.Offset(chirpPhase)), f.broadcast(chirp.Offset(chirpRowStep))
		f.addMultiples(phase, chirp.Offset(chirpStep), f.lanes.Offset(column))
		f.addMultiples(phase, chirp.Offset(chirpBend), f.triangles.Offset(column))
		f.addMultiples(step, chirp.Offset(chirpRowStepPerLane), f.lanes.Offset(column))
		phases, steps, envelopes = append(phases, phase), append(steps, step), append(envelopes, f.load(ring.Offset(column)))
	}
	advance := func(column int) {
		build.VPADDD(steps[column], phases[column], phases[column])
		build.VPADDD(rowBend, steps[column], steps[column])
	}

	build.Label("pair")
	now := phases
	if f.wide() {
		now = []reg.VecVirtual{f.load(phases[0]), phases[0]}
		advance(0)
	}
	for i, y := range f.cosines(now...) {
		column := i % len(phases)
		build.VMULPS(envelopes[column], y, y)
		build.VMULPS(kept, envelopes[column], envelopes[column])
		sum := f.vector()
		build.VADDPS(first.Offset(i*f.bytes), y, sum)
		build.VMOVUPS(sum, first.Offset(i*f.bytes))
		build.VFMADD213PS(second.Offset(i*f.bytes), balance, y)
		build.VMOVUPS(y, second.Offset(i*f.bytes))
	}
	for column := range phases {
		advance(column)
	}
	build.ADDQ(operand.U32(2*f.bytes), first.Base)
	build.ADDQ(operand.U32(2*f.bytes), second.Base)
	countDown(frames, 2*f.bytes/4, "pair")
	build.VZEROUPPER()
	build.RET()
}
