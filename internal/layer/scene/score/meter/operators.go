package meter

import (
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// binary charges for x op y.
func (m *Meter) binary(op syntax.Token, x, y starlark.Value) {
	if xWords, yWords := words(x), words(y); xWords > 0 && yWords > 0 {
		m.arithmetic(op, xWords, yWords)
		return
	}
	_, isList := x.(*starlark.List)
	switch op {
	case syntax.PLUS_EQ:
		if isList {
			m.allocate(m.count(y), itemBytes)
			return
		}
		fallthrough
	case syntax.PLUS:
		m.allocate(ownBytes(x)+ownBytes(y), 1)
	case syntax.STAR, syntax.STAR_EQ:
		if words(x) > 0 {
			x, y = y, x
		}
		if times, ok := y.(starlark.Int); ok && times.Sign() > 0 {
			m.allocate(int64(min(float64(times.Float()), maxValueBytes+1)), ownBytes(x))
		}
	case syntax.PERCENT, syntax.PERCENT_EQ:
		if format, ok := x.(starlark.String); ok {
			m.format(string(format), "%", y)
		}
	case syntax.PIPE:
		m.copyEntries(x)
		m.copyEntries(y)
	case syntax.PIPE_EQ:
		m.keys.note(x)
		m.copyEntries(y)
	case syntax.IN, syntax.NOT_IN:
		m.search(y, x)
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		m.compare(x, y, 1, starlark.CompareLimit)
	}
}

// arithmetic charges for an operation on numbers of so many words.
func (m *Meter) arithmetic(op syntax.Token, x, y int64) {
	if x == 1 && y == 1 {
		return
	}
	result := max(x, y)
	switch op {
	case syntax.STAR, syntax.STAR_EQ:
		result = x + y
		fallthrough
	case syntax.SLASHSLASH, syntax.SLASHSLASH_EQ, syntax.PERCENT, syntax.PERCENT_EQ:
		m.Charge(x * y / 4)
	}
	m.integer(result)
}

func (m *Meter) integer(words int64) {
	if words > maxIntegerBits/64 {
		m.refuse("%d bits for an integer", maxIntegerBits)
	}
	m.allocate(words+4, itemBytes) // it is copied to be measured, and has a heading
}

// format charges for a format string whose fields start with mark. Any field may show all the arguments.
func (m *Meter) format(format, mark string, arguments starlark.Value) {
	const widestNumber = 320 // bytes, for %f
	m.allocate(int64(len(format)), 1)
	m.allocate(int64(strings.Count(format, mark)), m.Text(arguments)+widestNumber)
}

// search charges for finding v in a container.
func (m *Meter) search(container, v starlark.Value) {
	switch container := container.(type) {
	case *starlark.Dict:
		m.index(container, v, false)
	case starlark.String, starlark.Bytes:
		m.Charge((1 + ownBytes(container)/itemBytes) * (1 + ownBytes(v)/256))
	case *starlark.List, starlark.Tuple:
		list := container.(starlark.Indexable)
		for i := 0; i < list.Len() && m.err == nil; i++ {
			m.compare(list.Index(i), v, 1, starlark.CompareLimit)
		}
	default:
		m.Charge(words(v))
	}
}

// compare charges for comparing x with y so many times, as if they differed only at their ends.
func (m *Meter) compare(x, y starlark.Value, times int64, depth int) {
	if !m.Charge(2*times) || depth == 0 {
		return
	}
	switch x := x.(type) {
	case starlark.Int, starlark.Float:
		m.Charge(times * max(words(x)+words(y)-2, 0))
	case starlark.String, starlark.Bytes:
		m.Charge(times * min(ownBytes(x), ownBytes(y)) / itemBytes)
	case *starlark.List, starlark.Tuple:
		if x.Type() == y.Type() {
			xs, ys := x.(starlark.Indexable), y.(starlark.Indexable)
			for i := 0; i < min(xs.Len(), ys.Len()) && m.err == nil; i++ {
				m.compare(xs.Index(i), ys.Index(i), times, depth-1)
			}
		}
	case *starlark.Dict:
		if y, ok := y.(*starlark.Dict); ok && x.Len() == y.Len() {
			for key, xValue := range x.Entries() {
				if m.index(y, key, false); !m.Charge(times * entryWork) {
					break
				}
				if yValue, found, _ := y.Get(key); found {
					m.compare(xValue, yValue, times, depth-1)
				}
			}
		}
	}
}
