package chaos

// vectorCells is how many cells each vector kernel steps at once.
var vectorCells = [...]int{NEON: 16, AVX2: 32, AVX512: 64}

// stepRun computes count cells of next, from index start on, and writes no others.
func (g *Grid) stepRun(start, count int) {
	out := g.next[start : start+count]
	if g.kernel == Go {
		stepGo(out, g.now, start, g.stride, &g.tables)
		return
	}
	size := vectorCells[g.kernel]
	if count < size {
		var whole [64]uint8
		g.stepVectors(whole[:size], start)
		copy(out, whole[:])
		return
	}
	// Ragged ends take a vector each, which overlaps the body. A long body starts
	// at a multiple of the vector size, since aligned stores are faster.
	head := 0
	if count >= 16*size {
		head = -start & (size - 1)
		g.stepVectors(out[:size], start)
	}
	end := head + (count-head)&^(size-1)
	g.stepVectors(out[head:end], start+head)
	if end < count {
		g.stepVectors(out[count-size:], start+count-size)
	}
}

// stepGo is the portable kernel. It fills out with the next states of the cells
// from now[start] on. Each column of three cells is added up once and serves
// three neighbourhoods, and no branch depends on a cell.
func stepGo(out, now []uint8, start, stride int, t *tables) {
	column := func(i int) uint32 { return t.term[now[i-stride]] + t.term[now[i]] + t.term[now[i+stride]] }
	left, middle := column(start-1), column(start)
	state := now[start]
	above, level, below := now[start+1-stride:][:len(out)], now[start+1:][:len(out)], now[start+1+stride:][:len(out)]
	for i := range out {
		word := left + middle + t.centre[state]
		state = level[i]
		left, middle = middle, t.term[above[i]]+t.term[state]+t.term[below[i]]
		word += middle
		o := &t.outcomes[word>>sumBits%uint32(len(t.outcomes))]
		out[i] = uint8(min((word%(1<<sumBits)*o.scale+o.offset)>>16, uint32(t.burned)))
	}
}
