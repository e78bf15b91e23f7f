package engine_test

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func live() engine.Options {
	return engine.Options{Config: automaton.Config{Live: true}, Performed: true, Keyed: true}
}

func TestARebuiltGridKeepsTheTimeOfItsFrames(t *testing.T) {
	p := enginetest.Parse(t, "output = { rate = 8000, channels = 1 }\ngrid = { width = 16, height = 16, tick = { ramp = [['0s', '10ms'], ['20s', '110ms']] } }")
	var last automaton.Tick
	var onset int64
	options := live()
	options.OnTick = func(tick *automaton.Tick, frame int64) { last, onset = *tick, frame }
	e := enginetest.Start(t, p, options)
	enginetest.Next(e, 12) // far faster than real time
	wider, err := p.With(patch.GridWidth.SetNumber(20))
	if err != nil {
		t.Fatal(err)
	}
	// The change is built well before it plays.
	if err := e.SendAt(13*8000, engine.Change{Patch: wider}); err != nil {
		t.Fatal(err)
	}
	enginetest.Next(e, 2)
	if seconds := float64(onset) / 8000; last.Cells != 20*16 || math.Abs(last.Seconds-seconds) > 0.001 || math.Abs(float64(last.Frames)/8000-0.08) > 0.002 {
		t.Errorf("at %.3f s the tick of %d cells says %.3f s and lasts %d frames, want 80 ms", seconds, last.Cells, last.Seconds, last.Frames)
	}
}

func TestAFloodOfNotesLeavesNoneHanging(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine), live())
	for range 5000 {
		_ = e.Send(engine.MIDI(noteOn(60, 127))) // the last are refused
	}
	if err := e.Send(engine.MIDI(noteOff(60))); !errors.Is(err, engine.ErrBusy) {
		t.Fatalf("the note-off gave %v", err)
	}
	enginetest.Next(e, 1)
	if peak := measure.Peak(enginetest.Next(e, 0.1)[0]); peak > 1e-4 {
		t.Errorf("it peaks at %g", peak)
	}
}

// The race detector judges this test too.
func TestOtherGoroutinesEditWhileItRenders(t *testing.T) {
	for _, side := range []int{24, 400} { // on the audio path, and ahead of it
		p := enginetest.Parse(t, fmt.Sprintf("output.rate = 8000\ngrid = { width = %d, height = %[1]d }\n[particles]\n[cloud]", side))
		other := enginetest.Parse(t, "output.rate = 8000\ngrid.width = 30\n[cloud]\n[reverb]")
		var sent, played atomic.Int64
		options := live()
		options.OnEvent = func(timed engine.Timed) {
			if _, isNote := timed.Event.(engine.Inexact); !isNote {
				played.Add(1)
			}
		}
		e := enginetest.Start(t, p, options)
		var players sync.WaitGroup
		for _, eventFor := range []func(i int) engine.Event{
			func(i int) engine.Event {
				changed, _ := p.With(patch.GridCols.SetNumber(float64(1+i%4)), patch.CloudDensity.SetNumber(float64(i)))
				return engine.Change{Patch: changed, Reread: e.IsOutdated()}
			},
			func(i int) engine.Event {
				return []engine.Event{engine.Load{Patch: other}, engine.MorphStep{From: other, To: p, Place: 0.3}, engine.Stop{}, engine.Mute(false)}[i%4]
			},
			func(i int) engine.Event {
				e.CloseRetired()
				return []engine.Event{
					engine.MIDI(noteOn(uint8(40+i), 100)), engine.GridEdit{Radius: i, State: 3},
					engine.GridEdit{Kind: automaton.Step}, engine.Action{Key: patch.CloudStrike}, engine.MutePartials{e.Paused()},
				}[i%5]
			},
		} {
			players.Go(func() {
				for i := range 40 {
					if err := e.Send(eventFor(i)); err != nil {
						t.Error(err)
					}
					sent.Add(1)
				}
			})
		}
		for sent.Load() < 3*40 {
			if peak := measure.Peak(enginetest.Next(e, 0.004)[0]); !(peak <= 1) {
				t.Fatalf("it peaks at %g", peak)
			}
		}
		players.Wait()
		if enginetest.Next(e, 0.01); played.Load() != 1+3*40 {
			t.Errorf("%d events played, want the first load and %d", played.Load(), 3*40)
		}
	}
}
