package instrument

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func TestTheWindowPlaysNotesOnTheChannelThatIsHeard(t *testing.T) {
	b, hz := newBench(t, "midi = { channel = 5, release = '10ms' }\n"+twoSines), []float64{200, 400, 800}
	b.must(b.PressNote(72, 127))
	b.must(b.PressNote(84, 127))
	b.expectSines("two octaves", hz, 0, 0.1, 0.1)
	b.must(b.SetText("midi.channel", "6"))
	b.must(b.LiftNote(72))
	b.must(b.LiftNote(84))
	b.expectSines("no key down", hz, 0, 0, 0)
	b.must(b.ResumeDrone())
	b.expectSines("the drone", hz, 0.1, 0, 0)
}

func TestInfrasoundIsToldOnce(t *testing.T) {
	var warnings atomic.Int64
	p := enginetest.Parse(t, "cloud = { frequency = 3, length = '2s', density = 1, level = -6, jitter = 0 }")
	b := startBench(t, p, Options{Tell: func(sentence string) {
		if strings.Contains(sentence, "output.highpass") {
			warnings.Add(1)
		}
	}})
	b.play(2 * time.Second)
	servers.Await(t, "the warning", func() bool { return warnings.Load() > 0 })
	b.play(2 * time.Second)
	if b.warnOfInfrasound(); warnings.Load() != 1 {
		t.Errorf("there were %d warnings", warnings.Load())
	}
}

func TestANoteFromTheWindowFindsALayerToPlay(t *testing.T) {
	b := newBench(t, "output.channels = 1\ncloud = { frequency = 200, length = '100ms', density = 20, jitter = 0, position = 0, level = -20 }")
	b.must(b.PressNote(72, 127))
	if levels := b.levels(200, 400); levels[0] > 0 || levels[1] < 0.05 || b.text("midi.plays") != `"all"` {
		t.Errorf("the levels at 200 and 400 Hz are %v, and midi.plays is %s", levels, b.text("midi.plays"))
	}
}
