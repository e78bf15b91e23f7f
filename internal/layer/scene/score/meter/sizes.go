package meter

import (
	"slices"

	"go.starlark.net/starlark"
)

// words is the size of a number in 64-bit words, and 0 for other values.
func words(v starlark.Value) int64 {
	switch v := v.(type) {
	case starlark.Float:
		return 1
	case starlark.Int:
		if _, fits := v.Int64(); fits {
			return 1
		}
		return int64(v.BigInt().BitLen()/64 + 1)
	}
	return 0
}

// ownBytes is the size of a value, without the values that it refers to.
func ownBytes(v starlark.Value) int64 {
	switch v := v.(type) {
	case starlark.String:
		return int64(len(v))
	case starlark.Bytes:
		return int64(len(v))
	case starlark.Tuple:
		return int64(len(v)) * itemBytes
	case *starlark.List:
		return int64(v.Len()) * itemBytes
	case *starlark.Dict:
		return dictBytes + int64(v.Len())*entryBytes
	}
	return 8 * words(v)
}

// count returns the number of elements in an iterable that is about to be gone through, and 0 for other values.
func (m *Meter) count(v starlark.Value) (count int64) {
	const integerWork = 8 // items, to make one of a range's
	if v.Type() == "range" {
		m.Charge(integerWork * int64(min(max(starlark.Len(v), 0), maxValueBytes/itemBytes)))
	}
	iterable, ok := v.(starlark.Iterable)
	if length := starlark.Len(v); !ok || length >= 0 {
		return int64(max(length, 0))
	}
	for range starlark.Elements(iterable) {
		if count++; !m.Charge(4) {
			break
		}
	}
	return count
}

// Text charges for writing v out, and returns about how many bytes that takes.
// A value that shares its parts can be far longer as text than in memory.
func (m *Meter) Text(v starlark.Value) int64 {
	w := textWalk{Meter: m}
	w.visit(v, 0)
	m.allocate(w.bytes, 1)
	return w.bytes
}

type textWalk struct {
	*Meter
	bytes int64
	path  []starlark.Value // the lists and dicts that are being written
}

func (w *textWalk) visit(v starlark.Value, depth int) bool {
	const shortBytes, formatWork = 8, 20
	w.bytes += shortBytes
	switch {
	case depth > maxNesting:
		w.refuseNesting()
	case w.bytes > maxValueBytes:
		w.refuseValue()
	}
	if !w.Charge(formatWork + int64(len(w.path))) {
		return false
	}
	switch v := v.(type) {
	case starlark.NoneType, starlark.Bool:
	case starlark.Int, starlark.Float:
		size := words(v)
		w.bytes += 20 * size
		w.Charge(size * size / 4)
	case starlark.String, starlark.Bytes:
		w.bytes += ownBytes(v)
		w.Charge(ownBytes(v) / 2) // for quoting
	case starlark.Tuple:
		w.contents(v, depth+1)
	case *starlark.List, *starlark.Dict:
		if !slices.Contains(w.path, v) {
			w.path = append(w.path, v)
			w.contents(v, depth+1)
			w.path = w.path[:len(w.path)-1]
		}
	default:
		size := int64(len(v.String()))
		w.bytes += size
		w.Charge(size)
	}
	return w.err == nil
}

func (w *textWalk) contents(v starlark.Value, depth int) {
	switch v := v.(type) {
	case starlark.Indexable:
		for i := 0; i < v.Len() && w.err == nil; i++ {
			w.visit(v.Index(i), depth)
		}
	case *starlark.Dict:
		for key, value := range v.Entries() {
			if !w.visit(key, depth) || !w.visit(value, depth) {
				break
			}
		}
	}
}
