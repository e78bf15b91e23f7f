package instrument

import (
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

// replay stops the recording, renders it again, and returns both sounds with what the render had to say.
func (b *bench) replay(path string, settings ...patch.Setting) (recorded, again *soundfile.Sound, notices []string) {
	b.t.Helper()
	b.must(b.Do(viewer.StopRecording))
	recorded, err := soundfile.Read(disk.Files, path)
	b.must(err)
	job := render.Job{Sound: filepath.Join(b.t.TempDir(), "again.wav")}
	job.Take, err = take.Load(disk.Files, path, settings...)
	b.must(err)
	job.Patch = job.Take.Patch
	result, err := job.Run(b.t.Context())
	b.must(err)
	again, err = soundfile.Read(disk.Files, job.Sound)
	b.must(err)
	return recorded, again, slices.DeleteFunc(result.Notices, func(notice string) bool { return !strings.Contains(notice, "take") })
}

func (b *bench) expectExactReplay(path string) {
	b.t.Helper()
	recorded, again, notices := b.replay(path)
	want, got := slices.Concat(recorded.Channels...), slices.Concat(again.Channels...)
	if len(got) != len(want) || len(notices) > 0 || measure.Peak(want) < 0.01 {
		b.t.Fatalf("the replay has %d samples of %d that peak at %g, and says %q", len(got), len(want), measure.Peak(want), notices)
	}
	if difference := measure.Difference(got, want); !(difference < 1e-5) {
		b.t.Errorf("the replay differs by %.1f dBFS", measure.Decibels(difference))
	}
}

func (b *bench) record() (path string) {
	b.t.Helper()
	path = filepath.Join(b.t.TempDir(), "take.wav")
	b.must(b.Record(path))
	return path
}

// improvise makes moves of every kind, at odd frames.
func (b *bench) improvise(random *rand.Rand, moves int, sound string) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	data := func() uint8 { return uint8(40 + random.IntN(40)) }
	for range moves {
		// Some moves do not suit the patch of the moment, and are refused.
		switch random.IntN(16) {
		case 0:
			_ = b.SetNumber(pick("grid.k", "grid.width", "grid.cols", "grid.states", "grid.warmup", "seed", "grid.tick"), float64(4+random.IntN(30)))
		case 1:
			_ = b.SetText(pick("particles.pitch", "cloud.pitch", "grid.r1", "stretch.pitch"), pick("3", "{ min = 1, max = 7, cc = 50 }", "{ min = 1, max = 7, grid = 0 }", "{ min = 1, max = 7, map = 'logistic' }"))
		case 2:
			_ = b.SetSection(pick("cloud", "reverb", "particles", "scene"), random.IntN(3) > 0)
		case 3:
			b.must(b.LoadPreset(pick("glass", "spirals", "riverrun", "census")))
		case 4:
			b.must(b.MorphToPreset(pick("bell", "insects", "wavelets"), 300*time.Millisecond))
		case 5:
			b.Paint(viewer.Stroke{To: image.Pt(int(data()), 9), Radius: 3, State: 2})
		case 6:
			b.must(b.Do([]viewer.Command{viewer.Pause, viewer.Resume, viewer.Resume, viewer.Step, viewer.Reseed}[random.IntN(5)]))
		case 7:
			b.must(b.Do([]viewer.Command{viewer.Undo, viewer.Redo}[random.IntN(2)]))
		case 8:
			b.Solo(random.IntN(4), random.IntN(2) == 0)
		case 9:
			b.must(b.Silence(random.IntN(3) == 0))
		case 10:
			b.must(b.AddCue(pick("a", "b"), sound, random.Float64()))
		case 11:
			_ = b.SetText(pick("stretch.source", "cloud.source", "expander.source"), sound)
			_ = b.Press(pick("cloud.strike", "expander.start", "stretch.next"))
		default:
			b.Remote.ReceiveMIDI(midi.Message{Kind: []midi.Kind{midi.NoteOn, midi.NoteOn, midi.Control, midi.Bend}[random.IntN(4)], Number: []uint8{50, 64, data()}[random.IntN(3)], Value: data()})
		}
		b.EndGesture()
		b.play(time.Duration(random.IntN(90_000)) * time.Microsecond)
		b.Editor.StepMorph()
	}
}

func TestAnyPerformanceReplaysExactly(t *testing.T) {
	sound := tone(t, 500)
	for seed := range uint64(6) {
		if seed > 0 {
			needs.Time(t)
		}
		random := rand.New(rand.NewPCG(seed, 12))
		b := startBench(t, enginetest.Parse(t, "grid = { width = 40, height = 40 }"), Options{Keyed: true})
		b.improvise(random, int(seed)*12, sound) // the recording begins in the middle
		path := b.record()
		b.improvise(random, 50, sound)
		b.expectExactReplay(path)
	}
}

func TestATakeBeginsAtTheLastLoadWithTheKeysStillHeld(t *testing.T) {
	gone := tone(t, 500)
	b := startBench(t, enginetest.Parse(t, "stretch.source = "+patch.Quote(gone)), Options{Keyed: true})
	b.Remote.ReceiveMIDI(midi.Message{Kind: midi.NoteOn, Number: 67, Value: 90})
	b.Remote.ReceiveMIDI(midi.Message{Kind: midi.Control, Number: 11, Value: 100})
	b.play(77 * time.Millisecond)
	b.must(b.LoadPreset("spirals"))
	b.must(b.SetText("particles.pitch", "{ min = 0, max = 12, cc = 11 }"))
	b.play(2100 * time.Millisecond)
	path := b.record()
	b.play(300 * time.Millisecond)
	b.must(os.Remove(gone))
	b.expectExactReplay(path)
}

func TestATakeReplaysAtAnotherRateAndLayout(t *testing.T) {
	b := newBench(t, twoSines)
	b.play(200 * time.Millisecond)
	path := b.record()
	b.play(300 * time.Millisecond)
	b.must(b.SetNumber("particles.pitch", 12))
	b.play(300 * time.Millisecond)
	_, again, _ := b.replay(path, patch.OutputRate.SetNumber(16_000), patch.OutputChannels.SetNumber(4))
	if again.Rate != 16_000 || len(again.Channels) != 4 || again.Frames() != 9600 {
		t.Fatalf("the replay has %d channels of %d frames at %d Hz", len(again.Channels), again.Frames(), again.Rate)
	}
	for from, want := range map[int]float64{1600: 200, 5600: 400} {
		if hz, _ := measure.NewSpectrum(again.Channels[0][from:][:3200], 16_000).Strongest(100, 500); math.Abs(hz-want) > 2 {
			t.Errorf("from frame %d the left sine has %.0f Hz, want %.0f", from, hz, want)
		}
	}
}

func TestAReplaySaysWhyItMayDiffer(t *testing.T) {
	large := "grid = { width = 400, height = 400 }"
	for want, c := range map[string]struct {
		patch string
		move  func(*bench)
	}{
		"live input":      {twoSines, func(b *bench) { b.must(b.SetText("stretch.source", "input")) }},
		"ran ahead":       {large, func(b *bench) { b.must(b.SetNumber("grid.k", 3)) }},
		"a tick was late": {large + "\nparticles.amplitudes = -200", func(b *bench) { await(b, "a late tick", func() bool { return b.LateTicks() > 0 }) }},
		"auditioned": {twoSines, func(b *bench) {
			b.must(b.audition.Play("a", &soundfile.Sound{Rate: rate, Channels: [][]float32{{0, 0.5, 0}}}, b.Editor.Patch()))
		}},
	} {
		b := startBench(t, enginetest.Parse(t, c.patch), Options{Input: steadyInput{&enginetest.Signal{Rate: rate, At: enginetest.Sine(300, 0.2)}}})
		path := b.record()
		c.move(b)
		b.play(50 * time.Millisecond)
		if _, _, notices := b.replay(path); !strings.Contains(strings.Join(notices, "\n"), want) {
			t.Errorf("want %q among %q", want, notices)
		}
	}
}

// await plays, faster than real time, until a condition holds.
func await(b *bench, what string, done func() bool) {
	servers.Await(b.t, what, func() bool {
		b.play(500 * time.Millisecond)
		return done()
	})
}

type steadyInput struct{ engine.Input }

func (steadyInput) Problem() string { return "" }
func (steadyInput) HasEnded() bool  { return false }
