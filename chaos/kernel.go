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
	// open is the next cell's word, short of the column on its right.
	middle := column(start)
	open := column(start-1) + middle + t.centre[now[start]]
	above, level, below := now[start+1-stride:][:len(out)], now[start+1:][:len(out)], now[start+1+stride:][:len(out)]
	for i := range out {
		state := level[i]
		right := t.term[above[i]] + t.term[state] + t.term[below[i]]
		word := open + right
		open, middle = middle+right+t.centre[state], right
		o := &t.outcomes[word>>sumBits]
		out[i] = t.capped[(word*o.scale+o.offset)>>fractionBits]
	}
}
