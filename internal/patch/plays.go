package patch

// Plays reports whether a table's keys act on the sound. Setting a key of any other table switches its layer or effect on.
func (p *Patch) Plays(table *Table) bool { return p.plays(table) }
