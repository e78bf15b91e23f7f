package chaos

//go:generate go run -C ../internal/asmgen ./chaos -out ../../chaos/avx_amd64.s -stubs ../../chaos/avx_amd64.go -pkg chaos

// stepVectors fills out, a whole number of vectors, with the next states of the
// cells from now[start] on. It reads up to a vector beyond each end of the run.
func (g *Grid) stepVectors(out []uint8, start int) {
	t, to, from, count := &g.tables, &out[0], &g.now[start], len(out)
	hodgepodge, narrow := g.law.Rule == Hodgepodge, g.law.States <= narrowStates
	if g.kernel == AVX512 {
		switch c := &t.byCensus; {
		case hodgepodge:
			stepHodgepodgeAVX512(to, from, g.stride, count, &t.census, &c.woken, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
		case narrow:
			stepNarrowAVX512(to, from, g.stride, count, &t.census, &c.woken, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
		default:
			stepChaosAVX512(to, from, g.stride, count, &t.census, &c.woken, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
		}
		return
	}
	switch c := &t.byCount; {
	case hodgepodge:
		stepHodgepodgeAVX2(to, from, g.stride, count, &c.overR1, &c.overR2, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
	case narrow:
		stepNarrowAVX2(to, from, g.stride, count, &c.overR1, &c.overR2, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
	default:
		stepChaosAVX2(to, from, g.stride, count, &c.overR1, &c.overR2, &c.scaleLow, &c.scaleHigh, t.burned, t.gain)
	}
}
