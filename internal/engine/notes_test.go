package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// tonalLayers returns patches in which one layer sounds 440 Hz, by name.
func tonalLayers(t *testing.T) map[string]string {
	source := "source = " + enginetest.WriteSound(t, 44100, 1, enginetest.Sine(440, 0.1)) + "\n"
	return map[string]string{
		"grains": "[stretch]\nlength = '200ms'\n" + source,
		"clean":  "[stretch]\nmethod = 'clean'\n" + source,
		"smooth": "[stretch]\nmethod = 'smooth'\n" + source,
		"input":  "[stretch]\nlength = '200ms'\nsource = 'input'\nmode = 'continuous'\nbuffer = '500ms'\n",
		"cloud":  "[cloud]\nlength = '200ms'\ndensity = 100\n" + source,
		// A bubble of 7.409 mm rings at 440 Hz.
		"water":       "[water]\nsmallest = 7.409\nlargest = 7.409\ngulp = 0\nrise = 0\nsplash = 0\nhiss = -200\ndamping = 0.1\nlevel = -40\n",
		"input cloud": "[cloud]\nlength = '200ms'\ndensity = 100\nsource = 'input'\nbuffer = '500ms'\n",
	}
}

func keyedPatch(t *testing.T, plays, layers string) *patch.Patch {
	return enginetest.Parse(t, fmt.Sprintf("output.channels = 1\nmidi = { plays = %q, release = '100ms', strike = 0 }\n%s", plays, layers))
}

func startKeyed(t *testing.T, p *patch.Patch, song ...midi.Event) *engine.Engine {
	return enginetest.Start(t, p, engine.Options{Keyed: true, Song: song, Input: &enginetest.Signal{Rate: 48000, At: enginetest.Sine(440, 0.1)}})
}

func keyAt(seconds float64, kind midi.Kind, key uint8) midi.Event {
	return midi.Event{Seconds: seconds, Message: midi.Message{Kind: kind, Number: key, Value: 127}}
}

// shareAt is the share of a sound's power that lies within 3% of a key's pitch, where key 60 is 440 Hz.
func shareAt(sound []float32, key float64) float64 {
	hz := 440 * layer.Ratio(key-60)
	return measure.NewSpectrum(sound, 48000).PowerShare(0.97*hz, 1.03*hz)
}

func TestEachLayerPlaysAChord(t *testing.T) {
	for name, layers := range tonalLayers(t) {
		t.Run(name, func(t *testing.T) {
			song := []midi.Event{keyAt(3, midi.NoteOn, 72), keyAt(4.5, midi.Control, midi.AllSoundOff)}
			for _, key := range []uint8{57, 64, 67} {
				song = append(song, keyAt(1, midi.NoteOn, key), keyAt(2.8, midi.NoteOff, key))
			}
			slices.SortStableFunc(song, func(a, b midi.Event) int { return int(1000 * (a.Seconds - b.Seconds)) })
			sound := enginetest.Next(startKeyed(t, keyedPatch(t, "all", layers), song...), 4.6)[0]
			part := func(from, to float64) []float32 { return sound[int(from*48000):int(to*48000)] }

			chord := part(1.2, 2.8)
			shares := []float64{shareAt(chord, 57), shareAt(chord, 64), shareAt(chord, 67)}
			if slices.Min(shares) < 0.1 || shares[0]+shares[1]+shares[2] < 0.9 {
				t.Errorf("the chord's notes have %.2f of the power", shares)
			}
			if share := shareAt(part(3, 4.5), 72); share < 0.9 {
				t.Errorf("the next note has %.2f of the power", share)
			}
			for what, span := range map[string][2]float64{"before the chord": {0, 1}, "after its release": {2.92, 3}, "after all sound off": {4.512, 4.6}} {
				if peak := planar.Peak(part(span[0], span[1])); peak != 0 {
					t.Errorf("%s the peak is %g", what, peak)
				}
			}
			if planar.Peak(part(2.82, 2.85)) == 0 || planar.Peak(part(3, 3.02)) == 0 {
				t.Error("the release or the attack is silent")
			}
		})
	}
}

func TestNotesLeaveOtherLayersAlone(t *testing.T) {
	layers := tonalLayers(t)
	layers["particles"] = "[particles]\n"
	for name, text := range layers {
		p := keyedPatch(t, "particles", text)
		if name == "particles" {
			p = keyedPatch(t, "cloud", text)
		}
		if !slices.Equal(enginetest.Next(startKeyed(t, p, keyAt(0.1, midi.NoteOn, 67)), 0.3)[0], enginetest.Next(startKeyed(t, p), 0.3)[0]) {
			t.Errorf("a note changed the sound of %s", name)
		}
	}
}

func TestHandingALayerToTheNotesDoesNotRestartIt(t *testing.T) {
	for name, layers := range tonalLayers(t) {
		before := keyedPatch(t, "particles", layers)
		after, err := before.With(patch.NotesPlayAll())
		e := startKeyed(t, before)
		enginetest.Next(e, 0.31)
		if err != nil || e.Send(engine.Change{Patch: after}) != nil {
			t.Fatal("the change was refused", err)
		}
		got, want := enginetest.Next(e, 0.2)[0], enginetest.Next(startKeyed(t, before), 0.51)[0]
		for i, sample := range want[len(want)-len(got):] {
			if math.Abs(float64(sample-got[i])) > 1e-6 {
				t.Errorf("%s differs at frame %d", name, i)
				break
			}
		}
	}
}

func TestNotesAreTheSameInAnyBlocksAndDoNotAllocate(t *testing.T) {
	var song []midi.Event
	for i := range 2 * layer.Polyphony { // more than there are voices
		seconds, key := 0.0103*float64(i), uint8(48+i)
		song = append(song, keyAt(seconds, midi.NoteOn, key), keyAt(seconds+0.005, midi.NoteOff, key))
	}
	for name, layers := range tonalLayers(t) {
		start := func() *engine.Engine { return startKeyed(t, keyedPatch(t, "all", layers), song...) }
		want, block := enginetest.Next(start(), 0.4)[0], planar.Make(1, 100)
		got := make([]float32, 0, len(want))
		count := enginetest.Allocations(func() *engine.Engine { got = got[:0]; return start() }, func(e *engine.Engine) {
			for range len(want) / len(block[0]) / 2 {
				e.Render(block)
				got = append(got, block[0]...)
			}
		})
		if count > 0 || !slices.Equal(got, want) || planar.Peak(want) == 0 {
			t.Errorf("%s: %g allocations, the same sound %t, peak %g", name, count, slices.Equal(got, want), planar.Peak(want))
		}
	}
}
