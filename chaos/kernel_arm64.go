package chaos

// stepVectors fills out, a whole number of vectors, with the next states of the
// cells from now[start] on. It reads up to a vector beyond each end of the run.
func (g *Grid) stepVectors(out []uint8, start int) {
	stepNEON(&out[0], &g.now[start], g.stride, len(out), &g.tables, g.law.Rule == Hodgepodge)
}

// stepNEON is stepGo for a count that is a whole number of vectors, at least one.
//
//go:noescape
func stepNEON(out, now *uint8, stride, count int, t *tables, hodgepodge bool)
