package instrument

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/midiport"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

// blips has one short sine in each tick.
const blips = `output.channels = 1
grid = { width = 16, height = 16, cols = 1, rows = 1, tick = "1/16" }
particles = { amplitudes = -20, frequencies = 1000, length = "10ms" }
`

// expectPulse measures the time between the onsets that follow a silence.
func (b *bench) expectPulse(what string, seconds float64) {
	b.t.Helper()
	b.play(time.Second / 2)
	var onsets []int
	lastLoud := 0
	for frame, sample := range b.play(2 * time.Second) {
		if math.Abs(float64(sample)) > 0.02 {
			if frame-lastLoud > rate/50 {
				onsets = append(onsets, frame)
			}
			lastLoud = frame
		}
	}
	if len(onsets) < 4 {
		b.t.Fatalf("%s: the onsets are %v", what, onsets)
	}
	for i, frame := range onsets {
		if got := float64(frame-onsets[0]) / rate; math.Abs(got-float64(i)*seconds) > 0.001 {
			b.t.Fatalf("%s: onset %d comes after %.4f s, want %.4f", what, i, got, float64(i)*seconds)
		}
	}
}

func TestTicksAndLFOsKeepTheTempo(t *testing.T) {
	b := newBench(t, blips)
	b.expectPulse("sixteenths at 120", 0.125)
	b.must(b.SetText("tempo", "100bpm"))
	b.expectPulse("sixteenths at 100", 0.15)
	b.send(worded("/grid/tick", "1/8t"), numbered("/tempo", 80))
	b.expectPulse("triplets at 80", 0.25)
	b.must(b.Editor.Undo())
	b.expectPulse("undone", 0.125)

	b = newBench(t, twoSines)
	b.must(b.SetText("output.gain", "{ min = -200, max = 0, lfo = 1/8d, wave = square }"))
	b.must(b.SetText("tempo", "180"))
	b.play(time.Second)
	sound := b.play(time.Second)
	for quarter := range 4 { // each period is silent, then loud
		period := sound[quarter*rate/4:]
		if quiet, loud := measure.Peak(period[rate/50:rate/10]), measure.Peak(period[rate/7:rate/4]); quiet > 1e-6 || loud < 0.1 {
			t.Errorf("period %d of the LFO peaks at %g and then %g", quarter, quiet, loud)
		}
	}
}

// expectNotes demands that the pitch of every tick is one of these semitones above C, and that most of them come.
func (b *bench) expectNotes(what string, classes ...int) {
	b.t.Helper()
	b.play(time.Second / 5)
	heard := map[int]bool{}
	for range 40 {
		hz, _ := measure.NewSpectrum(b.play(time.Second / 10)[rate/40:], rate).Strongest(100, 5000)
		key := 69 + measure.Cents(hz, 440)/100
		class := int(math.Round(key)) % 12
		if heard[class] = true; math.Abs(key-math.Round(key)) > 0.02 || !slices.Contains(classes, class) {
			b.t.Fatalf("%s: %.1f Hz is key %.2f", what, hz, key)
		}
	}
	if 2*len(heard) < len(classes) {
		b.t.Errorf("%s: only %v were heard", what, heard)
	}
}

func TestNamedScalesAreHeard(t *testing.T) {
	b := newBench(t, `output.channels = 1
grid = { width = 16, height = 16, cols = 1, rows = 1, tick = "100ms" }
particles = { amplitudes = -20, fade = 0.05, frequencies = { from = 300, to = 2400 } }`)
	b.must(b.SetText("particles.frequencies", "D minor"))
	b.expectNotes("D minor", 2, 4, 5, 7, 9, 10, 0)
	b.send(worded("/particles/frequencies", "F# pentatonic"))
	b.expectNotes("F# pentatonic", 6, 8, 10, 1, 3)
	b.expectDropped(0)

	var value viewer.Value
	for _, section := range b.Sections() {
		for _, parameter := range section.Parameters {
			for i, menu := range parameter.Menus {
				for _, choice := range menu.Choices {
					b.must(b.SetText(parameter.Key, choice))
					b.play(time.Millisecond)
					if b.Value(parameter.Key, &value); value.Chosen[i] != choice {
						t.Errorf("picking %s shows %v", choice, value.Chosen)
					}
				}
			}
		}
	}
	if !slices.Equal(value.Chosen, []string{"B", "chromatic"}) {
		t.Errorf("the menus end at %v", value.Chosen)
	}
}

func TestAMIDIClockSetsTheTempoAndTheTransport(t *testing.T) {
	b := newBench(t, blips+`midi.clock = "transport"`)
	path := filepath.Join(t.TempDir(), "clock")
	b.must(exec.CommandContext(t.Context(), needs.Program(t, "mkfifo"), path).Run())
	port, err := midiport.Open(path)
	b.must(err)
	b.Remote.ListenMIDI(port)
	sequencer, err := os.OpenFile(path, os.O_WRONLY, 0)
	b.must(err)
	defer sequencer.Close()
	send := func(message midi.Clock) {
		_, err := sequencer.Write([]byte{byte(message)})
		b.must(err)
	}

	const bpm = 200
	tempo := func() float64 { return patch.Tempo.Value(b.Editor.Patch()) }
	for pulse, began := time.Duration(0), time.Now(); math.Abs(tempo()-bpm) > 2; pulse++ {
		if time.Since(began) > 30*time.Second {
			t.Fatalf("the tempo is %v", tempo())
		}
		time.Sleep(time.Until(began.Add(pulse * time.Minute / bpm / midi.PulsesPerBeat)))
		send(midi.Pulse)
	}
	send(midi.Stop)
	servers.Await(t, "the stop", b.Editor.IsStopped)
	if peak := measure.Peak(b.play(time.Second / 2)[rate/10:]); peak != 0 {
		t.Errorf("after Stop the sound peaks at %g", peak)
	}
	send(midi.Start)
	servers.Await(t, "the start", func() bool { return !b.Editor.IsStopped() })
	b.expectPulse("sixteenths at the clock's tempo", 15/tempo())
}
