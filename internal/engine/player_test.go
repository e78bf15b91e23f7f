package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// oneSine is a patch of 200 Hz at -20 dB, to which a test adds keys of [particles] or other tables.
const oneSine = `output.channels = 1
grid = { width = 16, height = 16, cols = 1, rows = 1 }
[particles]
amplitudes = -20
frequencies = 200
`

func noteOn(key, velocity uint8) midi.Message {
	return midi.Message{Kind: midi.NoteOn, Number: key, Value: velocity}
}

func noteOff(key uint8) midi.Message { return midi.Message{Kind: midi.NoteOff, Number: key} }

func controller(number, value uint8) midi.Message {
	return midi.Message{Kind: midi.Control, Number: number, Value: value}
}

// levelsAfter gives the amplitude at any frequency, once the messages have had time to act.
func levelsAfter(e *engine.Engine, messages ...midi.Message) func(hz float64) float64 {
	for _, m := range messages {
		_ = e.Send(engine.MIDI(m)) // a flood is refused, and then ends all notes
	}
	enginetest.Next(e, 0.35)
	spectrum := measure.NewSpectrum(enginetest.Next(e, 0.3)[0], float64(e.Rate()))
	return func(hz float64) float64 {
		_, amplitude := spectrum.Strongest(hz-2, hz+2)
		return math.Round(1000*amplitude) / 1000
	}
}

func TestNotesTransposeTheParticles(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine), engine.Options{Keyed: true})
	for _, step := range []struct {
		name     string
		messages []midi.Message
		want     [3]float64 // at 200, 400 and 100 Hz
	}{
		{"the drone", nil, [3]float64{0.1, 0, 0}},
		{"a chord", []midi.Message{noteOn(72, 127), noteOn(48, 64)}, [3]float64{0, 0.1, 0.025}},
		{"the sustain pedal", []midi.Message{noteOff(48), controller(midi.Sustain, 127), noteOff(72)}, [3]float64{0, 0.1, 0}},
		{"the pedal up", []midi.Message{controller(midi.Sustain, 0)}, [3]float64{}},
		{"a bend", []midi.Message{noteOn(58, 127), {Kind: midi.Bend, Number: 127, Value: 127}}, [3]float64{0.1, 0, 0}},
		{"all notes off", []midi.Message{controller(midi.AllNotesOff, 0)}, [3]float64{}},
		{"a flood that may have lost a note's end", slices.Repeat([]midi.Message{noteOn(58, 127)}, 5000), [3]float64{}},
	} {
		level := levelsAfter(e, step.messages...)
		if got := [3]float64{level(200), level(400), level(100)}; got != step.want {
			t.Errorf("%s: the levels are %v, want %v", step.name, got, step.want)
		}
	}
}

func TestThePedalEndsASustainUnderAnyPatch(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine), engine.Options{Keyed: true})
	levelsAfter(e, noteOn(72, 127), controller(midi.Sustain, 127), noteOff(72))
	if err := e.Apply(enginetest.Parse(t, oneSine+"[cloud]\nsource = 'sine'\nlevel = -120\n[midi]\naction = 'cloud.strike'")); err != nil {
		t.Fatal(err)
	}
	if held, released := levelsAfter(e)(400), levelsAfter(e, controller(midi.Sustain, 0))(400); held != 0.1 || released != 0 {
		t.Errorf("the note is at %v, and with the pedal up at %v", held, released)
	}
}

func TestOnlyTheChosenChannelPlays(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine+"[midi]\nchannel = 2"), engine.Options{Keyed: true})
	level := levelsAfter(e, noteOn(72, 127), midi.Message{Kind: midi.NoteOn, Channel: 1, Number: 48, Value: 127})
	if level(400) != 0 || level(100) != 0.1 {
		t.Errorf("channel 1 sounds at %v and channel 2 at %v", level(400), level(100))
	}
}

// swell is an input that is silent for a tenth of a second and then rises to full scale.
type swell struct{ frame int }

func (s *swell) Channels() int { return 1 }

func (s *swell) Read(block [][]float32) {
	for i := range block[0] {
		block[0][i] = min(max(float32(s.frame-4800)/9600, 0), 1) * float32(1-s.frame%2*2)
		s.frame++
	}
}

func TestASongSoundsOnTimeWithoutClicksInAnyBlocks(t *testing.T) {
	var song []midi.Event
	for i := range uint8(2 * layer.Polyphony) { // so voices are stolen
		song = append(song, midi.Event{Seconds: 0.1 + 0.0071*float64(i), Message: noteOn(30+i, 60)})
	}
	song = append(song, midi.Event{Seconds: 0.4, Message: controller(midi.AllNotesOff, 0)})
	start := func(text string) *engine.Engine {
		return enginetest.Start(t, enginetest.Parse(t, text), engine.Options{Keyed: true, Song: song, Input: &swell{}})
	}
	sound := enginetest.Next(start(oneSine), 0.8)[0]
	if onset := slices.IndexFunc(sound, func(s float32) bool { return s != 0 }); onset < 4800 || onset > 4802 {
		t.Errorf("the first note begins at frame %d, want 4800", onset)
	}
	if kink, end := measure.Kink(sound), measure.Peak(sound[34_000:]); kink > 1e-3 || end != 0 {
		t.Errorf("the largest kink is %g, and after the release the peak is %g", kink, end)
	}

	const stirred = "input.stir = 0.5\noutput.gain = { min = -12, max = 0, input = 'level' }"
	want, cut := enginetest.Next(start(stirred), 0.5)[0], start(stirred)
	var got []float32
	for frames := 1; len(got) < len(want); frames = frames*7%1000 + 1 {
		got = append(got, enginetest.Next(cut, float64(frames)/48_000)[0]...)
	}
	if !slices.Equal(got[:len(want)], want) {
		t.Error("other blocks change the sound")
	}
	block := planar.Make(2, 12_000)
	if allocations := enginetest.Allocations(func() *engine.Engine { return start(stirred) }, func(e *engine.Engine) { e.Render(block) }); allocations > 0 {
		t.Errorf("the audio path allocates %v times", allocations)
	}
}

func TestTheInputDrivesAndStirs(t *testing.T) {
	driven := enginetest.Parse(t, oneSine+"pitch = { min = 0, max = 12, input = 'level' }")
	e := enginetest.Start(t, driven, engine.Options{Input: &swell{}})
	if level := levelsAfter(e); level(400) != 0.1 || e.InputPeak() != 1 {
		t.Errorf("at an input peak of %v the octave sounds at %v", e.InputPeak(), level(400))
	}
	if _, err := engine.New(driven, engine.Options{}); err == nil || !strings.Contains(err.Error(), "particles.pitch: there is no live input") {
		t.Errorf("without an input the error is %v", err)
	}

	// A paused grid changes only where it is stirred or struck.
	var changedAt []float64
	watching := func(options engine.Options) engine.Options {
		changedAt = nil
		last := 0.0
		options.Paused, options.OnTick = true, func(tick *automaton.Tick, _ int64) {
			if tick.Seconds > 0 && tick.Frequencies[0] != last {
				changedAt = append(changedAt, math.Round(100*tick.Seconds)/100)
			}
			last = tick.Frequencies[0]
		}
		return options
	}
	const grid = "grid = { cols = 1, rows = 1, tick = '50ms' }\n"
	enginetest.Next(enginetest.Start(t, enginetest.Parse(t, grid+"input.stir = 0.2"), watching(engine.Options{Input: &swell{}})), 0.24)
	if want := []float64{0.15, 0.2}; !slices.Equal(changedAt, want) {
		t.Errorf("the input stirred the grid at %v s, want %v", changedAt, want)
	}
	enginetest.Next(enginetest.Start(t, enginetest.Parse(t, grid), watching(engine.Options{Song: []midi.Event{{Seconds: 0.07, Message: noteOn(60, 100)}}})), 0.24)
	if want := []float64{0.1}; !slices.Equal(changedAt, want) {
		t.Errorf("a note struck the grid at %v s, want %v", changedAt, want)
	}
}

func TestControllersDriveAndThePedalActs(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine+"pitch = { min = 0, max = 12, cc = 11 }"), engine.Options{})
	if level := levelsAfter(e, controller(11, 127)); level(400) != 0.1 {
		t.Errorf("with the controller up, the octave sounds at %v", level(400))
	}
	e = enginetest.Start(t, enginetest.Parse(t, "midi.action = 'cloud.strike'\ncloud = { source = 'sine', density = 0, length = '20ms' }"), engine.Options{})
	enginetest.Next(e, 0.1)
	for i, value := range []uint8{127, 100, 0, 127} {
		_ = e.Send(engine.MIDI(controller(midi.Sustain, value))) // a flood is refused, and then ends all notes
		if got, want := measure.Peak(enginetest.Next(e, 0.1)[0]) > 0.001, i%3 == 0; got != want {
			t.Errorf("pedal message %d sets off a grain: %v, want %v", i, got, want)
		}
	}
}

func TestAMorphGlidesNumbersAndCrossfadesLayers(t *testing.T) {
	from := enginetest.Parse(t, oneSine)
	to := enginetest.Parse(t, strings.NewReplacer("200", "800", "-20", "-40").Replace(oneSine))
	e := enginetest.Start(t, from, engine.Options{})
	morphTo := func(to *patch.Patch, place float64) *patch.Patch {
		err := e.Send(engine.MorphStep{From: from, To: to, Place: place})
		p := e.Patch()
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	if morphTo(to, 0.5); levelsAfter(e)(400) != 0.032 {
		t.Errorf("halfway, 400 Hz sounds at %v, want -30 dB", levelsAfter(e)(400))
	}
	if end := morphTo(to, 1); !end.Equal(to) {
		t.Errorf("the morph ends at\n%s", end.Resolved())
	}
	cloud := enginetest.Parse(t, "grid = { cols = 1, rows = 1 }\ncloud = { source = 'sine', density = 0 }")
	for _, place := range []float64{0.25, 0.75, 1} {
		morphTo(cloud, place)
		if got, want := levelsAfter(e)(200), 0.1*math.Sqrt(1-place); math.Abs(got-want) > 0.001 {
			t.Errorf("at %v the particles sound at %v, want %.3f", place, got, want)
		}
	}
}

func TestAMorphCrossfadesALayerThatCannotGlide(t *testing.T) {
	for _, text := range []string{"stretch = { source = %s, paired = true, offset = 0 }", "template.a.file = %s"} {
		ends := func(hz float64) *patch.Patch {
			return enginetest.Parse(t, "output.channels = 1\n"+fmt.Sprintf(text, enginetest.WriteSound(t, 16_000, 4, enginetest.Sine(hz, 0.1))))
		}
		morph := engine.MorphStep{From: ends(200), To: ends(400)}
		e := enginetest.Start(t, morph.From, engine.Options{})
		for _, place := range []float64{0, 0.1, 0.7, 1} {
			morph.Place = place
			if err := e.Send(morph); err != nil {
				t.Fatal(err)
			}
			level := levelsAfter(e)
			if math.Abs(level(200)-0.1*math.Sqrt(1-place)) > 0.004 || math.Abs(level(400)-0.1*math.Sqrt(place)) > 0.004 {
				t.Errorf("%s: at %v the levels are %v and %v", text, place, level(200), level(400))
			}
		}
	}
}
