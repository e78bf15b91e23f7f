package instrument

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m, goleak.IgnoreCurrent()) }

const rate = 48_000

// twoSines has 200 and 300 Hz, each at an amplitude of 0.1.
const twoSines = `output.channels = 1
grid = { width = 16, height = 16, cols = 2, rows = 1 }
particles = { amplitudes = -20, frequencies = 200, transpose = [0, 7.01955] }
`

type view = View

// A bench is an instrument, and speakers whose time the test moves.
type bench struct {
	*Instrument
	*view
	t     *testing.T
	late  int64 // frames from making to hearing
	heard atomic.Int64
	frame viewer.Frame
}

func (b *bench) Heard() int64    { return b.heard.Load() }
func (b *bench) Dropouts() int64 { return 0 }
func (b *bench) Problem() string { return "" }

func newBench(t *testing.T, text string) *bench {
	return startBench(t, enginetest.Parse(t, text), Options{})
}

func startBench(t *testing.T, p *patch.Patch, options Options) *bench {
	t.Helper()
	b := &bench{t: t, late: int64(options.Buffer.Seconds() * rate)}
	options.Speakers, options.Watched, options.Folder = b, true, t.TempDir()
	var err error
	if b.Instrument, err = New(p, options); err != nil {
		t.Fatal(err)
	}
	b.view = b.View()
	t.Cleanup(func() { b.must(b.Close()) })
	return b
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// play returns the first channel of the next sound.
func (b *bench) play(length time.Duration) []float32 {
	frames := int(length.Seconds() * rate)
	block := planar.NewBuffer(b.engine.Layout().Channels(), frames).First(frames)
	b.Render(block)
	b.heard.Store(b.engine.Frame() - b.late - 1)
	return block[0]
}

// levels returns the amplitude at each frequency, once the last change has settled.
func (b *bench) levels(hz ...float64) []float64 {
	b.play(100 * time.Millisecond)
	spectrum := measure.NewSpectrum(b.play(250*time.Millisecond), rate)
	levels := make([]float64, len(hz))
	for i := range hz {
		_, amplitude := spectrum.Strongest(hz[i]-2, hz[i]+2)
		levels[i] = math.Round(100*amplitude) / 100
	}
	return levels
}

func (b *bench) expectSines(what string, hz []float64, want ...float64) {
	b.t.Helper()
	if got := b.levels(hz...); !slices.Equal(got, want) {
		b.t.Errorf("%s: the levels at %v Hz are %v, want %v", what, hz, got, want)
	}
}

func (b *bench) observe() *viewer.Frame {
	b.Observe(viewer.Viewport{Pixels: b.frame.Grid.Size.Add(pixels)}, &b.frame)
	return &b.frame
}

func (b *bench) text(key string) string {
	var value viewer.Value
	b.Value(key, &value)
	return value.Text
}

func (b *bench) expectText(key, want string) {
	b.t.Helper()
	if got := b.text(key); got != want {
		b.t.Errorf("%s is %s, want %s", key, got, want)
	}
}

func (b *bench) file(name, content string) string {
	path := filepath.Join(b.options.Folder, name)
	b.must(os.WriteFile(path, []byte(content), 0o666))
	return path
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want %q", err, want)
	}
}

func TestTheAudioPathDoesNotAllocate(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, "particles = {}\ncloud.source = 'sine'"), Options{Keyed: true})
	b.must(b.Record(""))
	block := planar.Make(2, 300)
	// The count is of all goroutines, and others store the first events and sound meanwhile.
	count := func() float64 { return testing.AllocsPerRun(100, func() { b.Render(block) }) }
	if allocations := min(count(), count(), count()); allocations > 0 {
		t.Errorf("a block allocates %v times", allocations)
	}
}

func TestNoChangeClicks(t *testing.T) {
	b := newBench(t, twoSines)
	b.play(100 * time.Millisecond)
	set := func(key, text string) func() error { return func() error { return b.SetText(key, text) } }
	do := func(command viewer.Command) func() error { return func() error { return b.Do(command) } }
	other := b.file("other.toml", strings.Replace(twoSines, "200", "150", 1))
	for i, change := range []func() error{
		set("output.gain", "-9"), set("particles.pitch", "-3"), set("grid.width", "400"), set("grid.height", "400"), set("grid.height", "20"),
		set("grid.states", "7"), set("grid.rule", "hodgepodge"), set("grid.cols", "3"), set("grid.tick", "11"), set("seed", "2"),
		set("particles.length", "200"), set("particles.envelope", "hann"), do(viewer.Reseed), do(viewer.Pause), do(viewer.Undo),
		func() error { return b.Open(other) }, b.Editor.Stop, do(viewer.Undo), func() error { return b.Open(other) },
	} {
		before := b.play(time.Millisecond)
		b.must(change())
		// Steady, the sound has kinks of 0.0002 for each particle; a cut would make one of about 0.1.
		if sound := slices.Concat(before, b.play(97*time.Millisecond)); measure.Kink(sound) > 0.002 {
			t.Errorf("change %d makes a kink of %g", i, measure.Kink(sound))
		}
	}
}

func TestMuteAndSolo(t *testing.T) {
	b, both := newBench(t, twoSines), []float64{200, 300}
	b.Mute(0, true)
	b.expectSines("muted", both, 0, 0.1)
	b.must(b.SetNumber("seed", 2))
	b.expectSines("with another seed", both, 0, 0.1)
	b.Mute(0, false)
	b.Solo(0, true)
	b.expectSines("solo", both, 0.1, 0)
	if partials := b.observe().Partials; !partials[0].Solo || partials[1].Amplitude != 0 || math.Round(partials[1].FrequencyHz) != 300 {
		t.Errorf("the partials show as %v", partials)
	}
	b.Solo(0, false)
	b.expectSines("neither", both, 0.1, 0.1)
}

func TestAGestureIsOneStepToUndo(t *testing.T) {
	b := newBench(t, twoSines)
	for pitch := range 13 {
		b.must(b.SetNumber("particles.pitch", float64(pitch)))
	}
	b.EndGesture()
	b.must(b.LoadPreset("liquid"))
	b.expectText("output.channels", "1")
	b.must(b.Do(viewer.Undo))
	b.expectSines("back from the preset", []float64{200, 400}, 0, 0.1)
	b.must(b.Do(viewer.Undo))
	b.expectSines("back before the drag", []float64{200, 400}, 0.1, 0)
	if frame := b.observe(); frame.CanUndo || !frame.CanRedo || frame.Unsaved {
		t.Errorf("at the start: can undo %v, can redo %v, unsaved %v", frame.CanUndo, frame.CanRedo, frame.Unsaved)
	}
	b.must(b.Do(viewer.Redo))
	b.expectText("particles.pitch", "12")
	b.must(b.SetNumber("grid.k", 3))
	if frame := b.observe(); frame.CanRedo || !frame.Unsaved {
		t.Errorf("after a change: can redo %v, unsaved %v", frame.CanRedo, frame.Unsaved)
	}
}
