package instrument

import (
	"errors"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func TestAnOSCPatternSwitchesNothingOn(t *testing.T) {
	b := newBench(t, twoSines)
	b.must(b.Editor.Edit(patch.Setting{Key: "loop.flock", Value: "{ template = 'preset:liquid' }"}))
	b.send(worded("/scene", "Off"))
	b.send(numbered("/*/pan", 0.2), numbered("/*/*/density", 3), numbered("/rev?rb", 1))
	b.expectText("particles.pan", "0.2")
	if p := b.Editor.Patch(); len(p.Layers()) != 1 || p.Has(patch.Reverb) {
		t.Errorf("the patch is now\n%s", p.Resolved())
	}
	b.expectDropped(2)
	b.send(numbered("/reverb", 1), numbered("/*/mix", 0.7))
	b.expectText("reverb.mix", "0.7")
}

func TestOSCNotesNeedNotComeInPairs(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, twoSines+"midi.release = '5ms'"), Options{Keyed: true})
	b.send(numbered("/note", 72, 100), numbered("/note", 72, 127))
	b.expectSines("struck twice", []float64{400}, 0.1)
	b.send(numbered("/note", 72, 0))
	b.expectSines("after one end", []float64{400}, 0)
}

func TestLearningPassesOverTheChoiceOfAParameter(t *testing.T) {
	b := newBench(t, twoSines)
	b.must(b.Learn("particles.pitch"))
	for _, number := range []uint8{99, 98, 6} {
		b.Remote.ReceiveMIDI(midi.Message{Kind: midi.Control, Number: number})
	}
	b.expectText("particles.pitch", "{ min = -24, max = 24, cc = 6 }")
}

// failingSocket finds nobody listening at first, and then refuses every packet.
type failingSocket struct{ writes atomic.Int64 }

func (s *failingSocket) Write([]byte) (int, error) {
	if s.writes.Add(1) == 1 {
		return 0, syscall.ECONNREFUSED
	}
	return 0, errors.New("message too long")
}

func TestAFailureToSendOSCIsToldOnce(t *testing.T) {
	socket := new(failingSocket)
	b := startBench(t, enginetest.Parse(t, twoSines), Options{Broadcast: socket})
	b.play(300 * time.Millisecond)
	servers.Await(t, "some ticks", func() bool { return socket.writes.Load() > 5 })
	if failures := b.observe().Failures; len(failures) != 1 || !strings.Contains(failures[0], "not sent over OSC: message too long") {
		t.Errorf("the player is told %q", failures)
	}
}
