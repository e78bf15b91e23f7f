package chaos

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
		out[i] = uint8(min((word%(1<<sumBits)*o.scale+o.offset)>>16, t.burned))
	}
}
