package remote

import (
	"context"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// waitingClockActs is how many changes of tempo and transport may wait for a patch to be built.
const waitingClockActs = 16

// followClock returns a receiver of clock messages, for one goroutine. It acts on
// another until ctx ends, so that building a patch delays neither pulses nor notes.
func (r *Remote) followClock(ctx context.Context) func(midi.Clock, time.Time) {
	acts := make(chan func() error, waitingClockActs)
	r.listeners.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case act := <-acts:
				if err := act(); err != nil {
					r.midiDrops.add(1, err)
				}
			}
		}
	})
	var meter midi.TempoMeter
	began := time.Now()
	return func(message midi.Clock, arrived time.Time) {
		act := func() error { return r.followTransport(message) }
		if message == midi.Pulse {
			bpm, ok := meter.Pulse(arrived.Sub(began).Seconds())
			if !ok {
				return
			}
			act = func() error { return r.followTempo(bpm) }
		}
		select {
		case acts <- act:
		default:
			r.midiDrops.add(1, errMIDIFlood)
		}
	}
}

// followTempo leaves alone a patch in which the tempo would change nothing.
func (r *Remote) followTempo(bpm float64) error {
	p := r.editor.Patch()
	if patch.MIDIClock.Of(p) == patch.ClockOff || !p.UsesTempo() || patch.Tempo.Value(p) == bpm {
		return nil
	}
	return r.editor.Edit(patch.Tempo.SetNumber(bpm))
}

func (r *Remote) followTransport(message midi.Clock) error {
	switch {
	case patch.MIDIClock.Of(r.editor.Patch()) != patch.ClockTransport:
	case message == midi.Start:
		return r.editor.Rewind()
	case message == midi.Stop:
		return r.editor.Stop()
	default:
		r.editor.Start()
	}
	return nil
}
