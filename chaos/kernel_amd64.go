package chaos

//go:generate go run -C ../internal/asmgen ./chaos -out ../../chaos/avx_amd64.s -stubs ../../chaos/avx_amd64.go -pkg chaos

// prefetchBytes is how far along a long run the kernels ask for memory.
// Processors stop guessing at each page's end, which leaves a large grid waiting.
const prefetchBytes = 2048

// stepVectors fills out, a whole number of vectors, with the next states of the
// cells from now[start] on. It reads up to a vector beyond each end of the run.
func (g *Grid) stepVectors(out []uint8, start int) {
	t, to, from, count := &g.tables, &out[0], &g.now[start], len(out)
	prefetch := prefetchBytes
	if count < g.stride-2 { // one row of a tile, whose next row comes next
		prefetch = g.stride
	}
	avx512, hodgepodge, narrow := g.kernel == AVX512, t.rule == Hodgepodge, t.burned < narrowStates
	switch {
	case avx512 && hodgepodge:
		stepHodgepodgeAVX512(to, from, g.stride, count, prefetch, &t.byCensus, &t.census, t.burned, t.gain)
	case avx512 && narrow:
		stepNarrowAVX512(to, from, g.stride, count, prefetch, &t.byCensus, &t.census, t.burned, t.gain)
	case avx512:
		stepChaosAVX512(to, from, g.stride, count, prefetch, &t.byCensus, &t.census, t.burned, t.gain)
	case hodgepodge:
		stepHodgepodgeAVX2(to, from, g.stride, count, prefetch, &t.byCount, t.burned, t.gain)
	case narrow:
		stepNarrowAVX2(to, from, g.stride, count, prefetch, &t.byCount, t.burned, t.gain)
	default:
		stepChaosAVX2(to, from, g.stride, count, prefetch, &t.byCount, t.burned, t.gain)
	}
}
