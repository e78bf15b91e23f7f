// Package meter bounds the time and memory of a Starlark program.
//
// The interpreter counts steps, but one step can be any amount of work, as in
// max(range(1 << 40)) or notes + notes. A Meter charges for each operator and
// built-in function by the size of its operands, before it runs. The program's
// values stay as they would be without the meter, which adds nothing to its steps.
package meter

import (
	"fmt"
	"runtime"
	"runtime/metrics"

	"go.starlark.net/starlark"
)

// MaxWork limits the items that operators and built-in functions copy, compare
// or visit. An item is an element of a list, or itemBytes of a string or integer.
const MaxWork = 300_000_000

const (
	maxMemoryBytes = 256 << 20
	maxValueBytes  = 64 << 20 // made by one operation
	maxIntegerBits = 1 << 18
	maxNesting     = 100 // of calls, and of a value that is printed or used as a key

	itemBytes  = 16
	dictBytes  = 512 // when empty
	entryBytes = 128

	// The heap is first measured once a program has allocated this much, and then at each interval.
	unwatchedBytes, watchIntervalBytes = 48 << 20, 16 << 20
)

// Thread is a Starlark thread that a Meter can follow.
type Thread struct {
	starlark.Thread
	operands []starlark.Value // left operands, whose right ones are being evaluated
}

// Meter follows one program, whose threads take turns.
type Meter struct {
	Thread *Thread // the one that runs
	Work   int64   // items so far
	Exempt int64   // bytes of the heap that the host holds for the program, and limits itself

	err       error // the first limit that was passed
	allocated int64 // an estimate of the bytes, garbage included
	watchedAt int64 // the value of allocated when the heap was last measured
	baseline  int64 // the heap's bytes when it was first measured
	keys      keyCensus
}

// Err returns the first limit that the program passed.
func (m *Meter) Err() error { return m.err }

func (m *Meter) refuse(format string, args ...any) {
	if m.err == nil {
		m.err = fmt.Errorf("the script passed the limit of "+format, args...)
	}
}

// Charge counts work, and reports whether the program is still within its limits.
func (m *Meter) Charge(items int64) bool {
	if m.Work += min(items, MaxWork+1); m.Work > MaxWork {
		m.refuse("%d million items copied, compared or searched; use smaller lists, dicts and strings", MaxWork/1_000_000)
	}
	return m.err == nil
}

// Stepped counts the small values that the interpreter's steps may have made.
func (m *Meter) Stepped(steps uint64) { m.watch(int64(steps) * itemBytes) }

// allocate counts a value of count parts that is about to be made.
func (m *Meter) allocate(count, bytesEach int64) {
	if bytesEach > 0 && count > maxValueBytes/bytesEach {
		m.refuseValue()
	} else if count > 0 && m.Charge(count*bytesEach/itemBytes) {
		m.watch(count * bytesEach)
	}
}

func (m *Meter) refuseValue() {
	m.refuse("%d MiB for one value, which is a list of %d items", maxValueBytes>>20, maxValueBytes/itemBytes)
}

func (m *Meter) refuseNesting() {
	m.refuse("%d levels of nesting in a value that is printed or used as a key", maxNesting)
}

// watch holds the program to maxMemoryBytes. Only the garbage collector knows
// which values are still held, so the measure is the growth of the whole heap.
// A program that allocates little is never measured, and so cannot be blamed
// for what other goroutines allocate.
func (m *Meter) watch(bytes int64) {
	if m.allocated += bytes; m.allocated < max(unwatchedBytes, m.watchedAt+watchIntervalBytes) {
		return
	}
	if m.watchedAt == 0 {
		m.baseline = heapBytes() - m.Exempt
	}
	m.watchedAt = m.allocated
	held := func() int64 { return heapBytes() - m.Exempt - m.baseline }
	if held() > maxMemoryBytes {
		runtime.GC()
		if held() > maxMemoryBytes {
			m.refuse("%d MiB of memory; keep fewer values", maxMemoryBytes>>20)
		}
		m.Charge(max(held(), 0) / itemBytes) // for the collection
	}
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
