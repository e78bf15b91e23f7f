package modulation

import "sync/atomic"

// Traces keeps the latest values drawn for each slot, for the window to show.
type Traces []trace

type trace struct {
	count  atomic.Uint64
	values [64]sharedFloat
}

// Latest appends a slot's latest values to values, the newest last.
func (t Traces) Latest(slot int, values []float64) []float64 {
	trace := &t[slot]
	count, size := trace.count.Load(), uint64(len(trace.values))
	for i := count - min(count, size); i < count; i++ {
		values = append(values, trace.values[i%size].load())
	}
	return values
}

func (t *trace) add(value float64) {
	t.values[t.count.Load()%uint64(len(t.values))].store(value)
	t.count.Add(1)
}
