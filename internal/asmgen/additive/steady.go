package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of additive's oscillator, in bytes.
const (
	oscillatorPhase    = 0
	oscillatorStep     = 8
	oscillatorFeedback = 24
	oscillatorGain     = 28
	oscillatorBalance  = 32
	oscillatorBytes    = 40
)

func (f family) steady() {
	build.TEXT("steady"+f.name, attr.NOSPLIT, "func(sum uintptr, oscillators []byte, age uint64, rows int)")
	sum, age, rows := argument("sum"), argument("age"), argument("rows")
	group, left := elements("oscillators"), length("oscillators")

	build.Comment("Move sum and age to the middle row.")
	half := copyOf(rows)
	build.SHLQ(operand.U8(3), half)
	build.ADDQ(half, age)
	middle := address(operand.Mem{Base: sum}.Idx(half, 4))

	build.Comment("Align the stack space that holds the two middle rows.")
	before := address(build.AllocLocal((2*groupSize + 1) * f.bytes).Offset(f.bytes - 1))
	build.ANDQ(operand.I8(-f.bytes), before.Base)
	after := before.Offset(groupSize * f.bytes)

	build.Label("group")
	f.eachColumn(func(column reg.Register) {
		for i := range groupSize {
			ys := f.seed(group.Offset(i*oscillatorBytes), age, column)
			build.VMOVUPS(ys[0], before.Offset(i*f.bytes))
			build.VMOVUPS(ys[1], after.Offset(i*f.bytes))
		}
		r := recurrence{family: f, rows: rows}
		for i := range groupSize {
			r.feedbacks = append(r.feedbacks, f.broadcast(group.Offset(i*oscillatorBytes+oscillatorFeedback)))
			r.balances = append(r.balances, f.kept(group.Offset(i*oscillatorBytes+oscillatorBalance)))
		}
		r.extend("forward", before, after, middle.Idx(column, 1), rowBytes)
		r.extend("backward", after, before, middle.Idx(column, 1).Offset(-rowBytes), -rowBytes)
	})
	build.ADDQ(operand.U32(groupSize*oscillatorBytes), group.Base)
	countDown(left, groupSize, "group")
	build.VZEROUPPER()
	build.RET()
}

// seed returns an oscillator's values in the rows before and after the middle.
func (f family) seed(oscillator operand.Mem, age, column reg.Register) []reg.VecVirtual {
	build.Comment("Evaluate an oscillator from its exact phase.")
	phase := build.GP64()
	build.MOVQ(oscillator.Offset(oscillatorStep), phase)
	build.IMULQ(age, phase)
	build.ADDQ(oscillator.Offset(oscillatorPhase), phase)
	build.SHRQ(operand.U8(32), phase)
	before, after, offsets := f.vector(), f.vector(), f.vector()
	build.VMOVD(phase.As32(), after.AsX())
	build.VPBROADCASTD(after.AsX(), after)
	step := f.broadcast(oscillator.Offset(oscillatorStep + 4))
	build.VPMULLD(address(f.lanes).Idx(column, 1), step, offsets)
	build.VPADDD(offsets, after, after)
	build.VPSLLD(operand.U8(4), step, step)
	build.VPSUBD(step, after, before)

	ys := f.cosines(before, after)
	gain := f.broadcast(oscillator.Offset(oscillatorGain))
	for _, y := range ys {
		build.VMULPS(gain, y, y)
	}
	return ys
}

// recurrence is a group of oscillators in one column.
type recurrence struct {
	family
	rows      reg.Register
	feedbacks []reg.VecVirtual
	balances  []func() reg.VecVirtual
}

// extend fills half of the rows, from the values in the first of them and in
// the row one stride behind it.
func (r recurrence) extend(label string, behindAt, hereAt, first operand.Mem, stride int) {
	var behind, here []reg.VecVirtual
	for i := range groupSize {
		behind = append(behind, r.load(behindAt.Offset(i*r.bytes)))
		here = append(here, r.load(hereAt.Offset(i*r.bytes)))
	}
	row, left := address(first), copyOf(r.rows)
	build.Label(label)
	for n := range 2 {
		for i, feedback := range r.feedbacks {
			build.VFMSUB231PS(feedback, here[i], behind[i])
		}
		r.emit(row.Offset(n*stride), here, r.balances)
		behind, here = here, behind
	}
	build.ADDQ(operand.I32(2*stride), row.Base)
	countDown(left, 4, label)
}
