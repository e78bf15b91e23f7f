package meter

import (
	"errors"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// hookOperator applies a hook. An operator is much cheaper than a call.
const hookOperator = syntax.CIRCUMFLEX

// The names of the hooks, which no program can spell.
const (
	leftHook     = "$left"     // x in x + y and x[y]
	variableHook = "$variable" // x in x += y
	lookupHook   = "$lookup"   // y in x[y]
	storeHook    = "$store"    // y in x[y] = z
	updateHook   = "$update"   // y in x[y] += z
	entryHook    = "$entry"    // x in {x: y}
	spreadHook   = "$spread"   // x in f(*x) and f(**x)
	resultHook   = "$result"   // a new value that is no larger than what it was made from
	methodHook   = "$method"   // x.y
	frameHook    = "$frame"    // the bytes of a function's frame
	lambdaHook   = "$lambda"   // likewise
)

// operatorHook names the hook for an operator's right operand.
func operatorHook(op syntax.Token) string { return "$right " + op.String() }

// hook sees a value on its way to an operation.
type hook struct {
	meter *Meter
	steps uint64 // that the interpreter spends on the hook, and that are given back
	see   func(starlark.Value) starlark.Value
}

func (*hook) String() string        { return "hook" }
func (*hook) Type() string          { return "hook" }
func (*hook) Freeze()               {}
func (*hook) Truth() starlark.Bool  { return true }
func (*hook) Hash() (uint32, error) { return 0, errors.New("unhashable") }

// Binary implements starlark.HasBinary. On the left, a hook only yields the other operand.
func (h *hook) Binary(_ syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	if side == starlark.Left {
		h.meter.Thread.Steps--
		return other, nil
	}
	h.meter.Thread.Steps -= h.steps
	return h.see(other), h.meter.err
}

func (m *Meter) hooks() starlark.StringDict {
	const steps = 2 // to load the hook and apply it
	hooks := starlark.StringDict{methodHook: &hook{m, steps, m.method}}
	passing := func(name string, see func(starlark.Value)) {
		hooks[name] = &hook{m, steps, func(v starlark.Value) starlark.Value { see(v); return v }}
	}
	preceding := func(name string, steps uint64, see func(starlark.Value)) {
		hooks[name] = &hook{m, steps, func(v starlark.Value) starlark.Value { see(v); return hooks[name] }}
	}
	passing(leftHook, m.push)
	passing(lookupHook, func(key starlark.Value) { m.index(m.pop(), key, false) })
	passing(storeHook, func(key starlark.Value) { m.index(m.pop(), key, true) })
	passing(updateHook, func(key starlark.Value) { m.push(m.element(m.pop(), key)) })
	passing(entryHook, m.entry)
	passing(spreadHook, m.spread)
	passing(resultHook, m.result)
	preceding(variableHook, steps+1, m.push) // and to load the variable
	preceding(lambdaHook, steps+1, m.frame)  // and to load the size
	preceding(frameHook, steps+2, m.frame)   // and to drop the statement's value
	for op := syntax.PLUS; op <= syntax.NOT_IN; op++ {
		passing(operatorHook(op), func(y starlark.Value) { m.binary(op, m.pop(), y) })
	}
	return hooks
}

func (m *Meter) push(v starlark.Value) { m.Thread.operands = append(m.Thread.operands, v) }

func (m *Meter) pop() starlark.Value {
	operands := m.Thread.operands
	last := len(operands) - 1
	v := operands[last]
	operands[last], m.Thread.operands = nil, operands[:last]
	return v
}

func (m *Meter) frame(size starlark.Value) {
	if m.Thread.CallStackDepth() > maxNesting {
		m.refuse("%d calls within each other", maxNesting)
	}
	bytes, _ := size.(starlark.Int).Int64()
	m.allocate(bytes, 1)
}

func (m *Meter) spread(v starlark.Value) {
	if dict, ok := v.(*starlark.Dict); ok {
		m.copyEntries(dict)
	}
	m.allocate(m.count(v), 2*itemBytes)
}

func (m *Meter) result(v starlark.Value) {
	if dict, ok := v.(*starlark.Dict); ok {
		m.keys.note(dict)
	}
	m.allocate(ownBytes(v), 1)
}

// element returns container[key], or None if the interpreter is about to report that there is none.
func (m *Meter) element(container, key starlark.Value) starlark.Value {
	m.index(container, key, false)
	switch container := container.(type) {
	case *starlark.Dict:
		if m.err == nil {
			if v, found, _ := container.Get(key); found {
				return v
			}
		}
	case starlark.Indexable:
		if i, err := starlark.AsInt32(key); err == nil && i >= -container.Len() && i < container.Len() {
			return container.Index((i + container.Len()) % container.Len())
		}
	}
	return starlark.None
}
