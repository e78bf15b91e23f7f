//go:build !amd64 && !arm64

package chaos

// stepVectors falls back to Go on a processor with no vector kernel.
func (g *Grid) stepVectors(out []uint8, start int) { stepGo(out, g.now, start, g.stride, &g.tables) }
