package meter

import (
	"hash/maphash"

	"go.starlark.net/starlark"
)

const (
	hashClasses = 1 << 16
	entryWork   = 4 // items, to find a key that collides with no other
)

// keyCensus bounds how many keys a dict compares to find one. That can be all of
// them, since Starlark gives one hash to all floats from 0 to 1, for example.
type keyCensus struct {
	seen    map[uint64]struct{} // fingerprints of the keys that were ever stored
	classes map[uint32]int64    // how many of them have each hash, modulo hashClasses
	largest int64               // entries in the largest dict so far
}

var fingerprintSeed = maphash.MakeSeed()

// note records the size of v, if it is a dict.
func (c *keyCensus) note(v starlark.Value) {
	if dict, ok := v.(*starlark.Dict); ok {
		c.largest = max(c.largest, int64(dict.Len()))
	}
}

// index charges for container[key].
func (m *Meter) index(container, key starlark.Value, stores bool) {
	if dict, ok := container.(*starlark.Dict); ok {
		m.keys.note(dict)
		m.key(key, stores, m.keys.largest)
	}
}

// entry charges for storing a key in a dict whose size is not known.
func (m *Meter) entry(key starlark.Value) { m.key(key, true, MaxWork) }

// copyEntries charges for storing the entries of a dict, or a sequence of pairs, in another.
func (m *Meter) copyEntries(from starlark.Value) {
	iterable, ok := from.(starlark.Iterable)
	if !ok {
		return
	}
	_, isDict := from.(*starlark.Dict)
	m.allocate(m.count(from)+dictBytes/entryBytes, entryBytes)
	for key := range starlark.Elements(iterable) {
		if pair, ok := key.(starlark.Iterable); ok && !isDict {
			for first := range starlark.Elements(pair) {
				key = first
				break
			}
		}
		if m.entry(key); m.err != nil {
			break
		}
	}
}

// key charges for finding a key among at most so many.
func (m *Meter) key(key starlark.Value, stores bool, among int64) {
	before := m.Work
	fingerprint := m.fingerprint(key, 0)
	if m.err != nil {
		return
	}
	hash, err := key.Hash()
	if err != nil {
		return // the interpreter reports it
	}
	c, class := &m.keys, hash%hashClasses
	if _, seen := c.seen[fingerprint]; stores && !seen {
		if c.seen == nil {
			c.seen, c.classes = map[uint64]struct{}{}, map[uint32]int64{}
		}
		c.seen[fingerprint] = struct{}{}
		c.classes[class]++
	}
	if stores {
		m.watch(entryBytes)
	}
	m.Charge((m.Work - before) * min(c.classes[class], among))
}

// fingerprint charges for hashing or comparing a key once, and tells it from other keys.
func (m *Meter) fingerprint(key starlark.Value, depth int) (sum uint64) {
	if depth > maxNesting {
		m.refuseNesting()
	}
	if !m.Charge(entryWork + ownBytes(key)/itemBytes) {
		return 0
	}
	switch key := key.(type) {
	case starlark.Tuple:
		for i := 0; i < len(key) && m.err == nil; i++ {
			sum = maphash.Comparable(fingerprintSeed, [2]uint64{sum, m.fingerprint(key[i], depth+1)})
		}
		return sum
	case starlark.Int:
		if small, fits := key.Int64(); fits {
			return maphash.Comparable(fingerprintSeed, small)
		}
		return maphash.String(fingerprintSeed, key.BigInt().Text(16))
	case starlark.Float, starlark.String, starlark.Bytes, *starlark.Function, *starlark.Builtin:
		return maphash.Comparable(fingerprintSeed, key)
	}
	return 0
}
