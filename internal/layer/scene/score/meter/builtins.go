package meter

import (
	"math/bits"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// call is one call of a built-in function or method.
type call struct {
	name     string
	receiver starlark.Value // nil for a function
	args     starlark.Tuple
	kwargs   []starlark.Tuple
}

// argument returns the argument at a position or with a name, or None.
func (c call) argument(position int, name string) starlark.Value {
	if position < len(c.args) {
		return c.args[position]
	}
	for _, pair := range c.kwargs {
		if pair[0] == starlark.String(name) {
			return pair[1]
		}
	}
	return starlark.None
}

func (c call) all() starlark.Tuple { return slices.Concat(c.args, slices.Concat(c.kwargs...)) }

// universe returns Starlark's built-in functions, metered.
func (m *Meter) universe() starlark.StringDict {
	names := starlark.StringDict{}
	for name, v := range starlark.Universe {
		if builtin, ok := v.(*starlark.Builtin); ok {
			names[name] = m.wrap(builtin, m.function)
		}
	}
	return names
}

// wrap returns a built-in that looks the same, and charges before it runs.
func (m *Meter) wrap(builtin *starlark.Builtin, charge func(*call)) *starlark.Builtin {
	return starlark.NewBuiltin(builtin.Name(), func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		c := call{builtin.Name(), builtin.Receiver(), args, kwargs}
		if charge(&c); !m.Charge(callWork) {
			return nil, m.err
		}
		result, err := builtin.CallInternal(thread, c.args, c.kwargs)
		if c.name == "getattr" && len(args) > 0 && err == nil && (len(args) < 3 || !isSame(result, args[2])) {
			result = m.method(result)
		}
		m.keys.note(result)
		return result, err
	})
}

const callWork = 10 // items

func isSame(x, y starlark.Value) bool {
	builtin, ok := x.(*starlark.Builtin)
	return ok && y == starlark.Value(builtin)
}

// method meters v if it is a bound method. The math module's functions take constant time.
func (m *Meter) method(v starlark.Value) starlark.Value {
	builtin, ok := v.(*starlark.Builtin)
	if !ok || builtin.Receiver() == nil || builtin.Name() == "append" {
		return v
	}
	m.allocate(1, 10*itemBytes)
	charge := m.stringMethod
	switch builtin.Receiver().(type) {
	case *starlark.List:
		charge = m.listMethod
	case *starlark.Dict:
		charge = m.dictMethod
	}
	return m.wrap(builtin, charge).BindReceiver(builtin.Receiver())
}

func (m *Meter) function(c *call) {
	first := c.argument(0, "x")
	switch c.name {
	case "bool", "chr", "len", "range", "type":
	case "dir":
		m.allocate(100, 2*itemBytes)
	case "getattr", "hasattr":
		m.Text(c.argument(1, ""))
	case "abs":
		m.result(first)
	case "all", "any":
		m.Charge(4 * min(m.count(first), MaxWork))
	case "list", "tuple", "reversed", "bytes":
		m.allocate(m.count(first), itemBytes)
	case "enumerate":
		m.allocate(m.count(first), 5*itemBytes)
	case "zip":
		rows := int64(maxValueBytes)
		for _, column := range c.args {
			if length := starlark.Len(column); length >= 0 {
				rows = min(rows, int64(length))
			} else {
				rows = min(rows, m.count(column))
			}
		}
		m.allocate(rows, int64(3*len(c.args))*itemBytes)
	case "dict":
		m.copyEntries(first)
		m.allocate(int64(len(c.kwargs)), entryBytes)
	case "min", "max":
		if len(c.args) > 1 {
			first = c.args
		}
		m.order(c, first, false)
	case "sorted":
		m.order(c, c.argument(0, "iterable"), true)
	case "int":
		if digits, ok := first.(starlark.String); ok {
			size := int64(len(digits))/12 + 1
			m.integer(size)
			m.Charge(size * size)
		}
	case "print", "fail":
		m.allocate(int64(len(c.args)), ownBytes(c.argument(len(c.args), "sep")))
		fallthrough
	default:
		m.Text(c.all())
	}
}

// order charges for finding the least or greatest of some values, or for sorting them.
func (m *Meter) order(c *call, values starlark.Value, sorts bool) {
	iterable, ok := values.(starlark.Iterable)
	count, times := m.count(values), int64(1)
	if sorts {
		times = int64(2 * bits.Len64(uint64(count)))
		m.allocate(count, 2*itemBytes)
	}
	if !ok || !m.Charge(2*min(count, MaxWork)) {
		return
	}
	// A key function may change its earlier results, so a sort is charged after the last.
	var keys []starlark.Value
	see := func(key starlark.Value) {
		if keys = append(keys, key); !sorts || int64(len(keys)) == count {
			for _, key := range keys {
				m.compare(key, key, times, starlark.CompareLimit)
			}
			keys = keys[:0]
		}
	}
	hasKey := false
	observe := func(slot *starlark.Value) {
		if function, ok := (*slot).(starlark.Callable); ok {
			hasKey = true
			*slot = starlark.NewBuiltin("key", func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
				key, err := starlark.Call(thread, function, args, nil)
				if err != nil {
					return nil, err
				}
				see(key)
				m.Charge(callWork)
				return key, m.err
			})
		}
	}
	if sorts && len(c.args) > 1 {
		c.args = slices.Clone(c.args)
		observe(&c.args[1])
	}
	c.kwargs = slices.Clone(c.kwargs)
	for i, pair := range c.kwargs {
		if pair[0] == starlark.String("key") {
			c.kwargs[i] = slices.Clone(pair)
			observe(&c.kwargs[i][1])
		}
	}
	if !hasKey {
		for v := range starlark.Elements(iterable) {
			if see(v); m.err != nil {
				break
			}
		}
	}
}

func (m *Meter) listMethod(c *call) {
	const movesPerItem = 8 // moving within a list is that much faster than copying it
	length := m.count(c.receiver)
	switch c.name {
	case "extend":
		m.allocate(m.count(c.argument(0, "")), itemBytes)
	case "index", "remove":
		m.search(c.receiver, c.argument(0, ""))
	case "pop":
		if len(c.args) > 0 {
			m.Charge(length / movesPerItem)
		}
	default:
		m.Charge(length / movesPerItem)
	}
}

func (m *Meter) dictMethod(c *call) {
	m.keys.note(c.receiver)
	switch c.name {
	case "get", "pop", "setdefault":
		m.index(c.receiver, c.argument(0, ""), c.name == "setdefault")
	case "popitem":
		for key := range c.receiver.(*starlark.Dict).Entries() {
			m.index(c.receiver, key, false)
			break
		}
	case "update":
		m.copyEntries(c.argument(0, ""))
	case "clear": // of a table that never shrinks
		m.Charge(m.keys.largest)
	case "items":
		m.allocate(m.count(c.receiver), 5*itemBytes)
	default:
		m.allocate(m.count(c.receiver), itemBytes)
	}
}

func (m *Meter) stringMethod(c *call) {
	text, _ := starlark.AsString(c.receiver)
	length, first := int64(len(text)), c.argument(0, "")
	m.allocate(length, 1)
	m.Charge(length / 2) // most methods go rune by rune
	switch c.name {
	case "format":
		m.format(text, "{", c.all())
	case "join":
		count := m.count(first)
		m.allocate(count, length+1)
		if parts, ok := first.(starlark.Iterable); ok && m.Charge(count) {
			var bytes int64
			for part := range starlark.Elements(parts) {
				bytes += ownBytes(part)
			}
			m.allocate(bytes, 1)
		}
	case "replace":
		if m.search(c.receiver, first); m.err == nil {
			old, _ := starlark.AsString(first)
			m.allocate(int64(strings.Count(text, old)), ownBytes(c.argument(1, "")))
		}
	case "split", "rsplit", "splitlines":
		m.search(c.receiver, first)
		m.allocate(length, 3*itemBytes/2)
		if most, ok := c.argument(1, "").(starlark.Int); ok && c.name == "rsplit" { // which reserves room for that many
			m.allocate(int64(min(float64(most.Float()), maxValueBytes)), itemBytes)
		}
	case "strip", "lstrip", "rstrip":
		m.Charge(length * (ownBytes(first) / itemBytes))
	default:
		m.search(c.receiver, first)
		m.Text(c.args)
	}
}
