package instrument

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
)

// reportInterval is the least time between two reports of dropped messages.
const reportInterval = 5 * time.Second

// Input is the live input. Any goroutine may ask how it is doing.
type Input interface {
	Channels() int
	Read(block [][]float32)
	Problem() string // "" if all is well
	HasEnded() bool
}

// InputMeter returns the input's peak, which falls slowly, with 1 as full
// scale, and whether there is an input.
func (in *Instrument) InputMeter() (peak float64, present bool) {
	return in.engine.InputPeak(), in.options.Input != nil
}

// StopEverything silences the output at once, ends every note and any morph, and
// stops what layers can stop. The silence lasts until StartAgain, an action, a
// note, the pedal or another patch.
func (in *Instrument) StopEverything() error {
	in.audio.stopped.Store(true)
	in.mu.Lock()
	in.morph = nil
	in.mu.Unlock()
	return in.engine.Halt()
}

// StartAgain ends the silence of StopEverything.
func (in *Instrument) StartAgain() { in.audio.stopped.Store(false) }

// IsStopped reports whether the silence of StopEverything lasts.
func (in *Instrument) IsStopped() bool { return in.audio.stopped.Load() }

// drops counts the messages of one protocol that were not acted on.
type drops struct {
	count  atomic.Int64
	mu     sync.Mutex
	reason error // the latest
	told   int64
	toldAt time.Time
}

func (d *drops) add(count int64, reason error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.count.Add(count)
	d.reason = reason
}

// news returns a sentence if more were dropped since the last, and that was at least patience ago.
func (d *drops) news(protocol string, patience time.Duration) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.count.Load() == d.told || time.Since(d.toldAt) < patience {
		return ""
	}
	d.told, d.toldAt = d.count.Load(), time.Now()
	const longest = 200 // the reason can quote the sender
	return fmt.Sprintf("%s messages dropped: %d; the last: %.*s", protocol, d.told, longest, printable(d.reason.Error()))
}

// Dropped counts the OSC and MIDI messages that were malformed, refused or too many.
func (in *Instrument) Dropped() (osc, midi int64) {
	return in.oscDrops.count.Load(), in.midiDrops.count.Load()
}

func (in *Instrument) reportDrops(patience time.Duration) {
	for _, news := range []string{in.oscDrops.news("OSC", patience), in.midiDrops.news("MIDI", patience)} {
		if news != "" {
			in.Notify(news)
		}
	}
}

// printable keeps a sender's text from steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
