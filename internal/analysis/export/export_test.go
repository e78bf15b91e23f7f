package export

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/analysis/pursuit"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 16000

// made returns the export of one second: 600 Hz, then a burst, then a weaker 1450 Hz, over faint noise.
func made(t *testing.T) (*Export, []float32) {
	t.Helper()
	random, samples := rand.New(rand.NewPCG(1, 1)), make([]float32, rate)
	for i := range samples {
		now := float64(i) / rate
		note := func(from, hz, amplitude float64) float64 {
			return amplitude * math.Sin(math.Pi*min(max((now-from)/0.3, 0), 1)) * math.Sin(2*math.Pi*hz*now)
		}
		level := 0.002
		if now >= 0.5 && now < 0.52 {
			level = 0.1
		}
		samples[i] = float32(note(0.1, 600, 0.3) + note(0.6, 1450, 0.15) + level*random.NormFloat64())
	}
	parts, err := analysis.Analyze(t.Context(), &soundfile.Sound{Rate: rate, Channels: [][]float32{samples}}, analysis.DefaultSettings(), nil)
	if err != nil {
		t.Fatal(err)
	}
	found, err := pursuit.Decompose(t.Context(), samples, rate, pursuit.Goal{Decibels: 15, Grains: 1000}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Export{Title: `a "made" 100% sound`, Parts: parts, Grains: found.Grains, Most: 1, Format: soundfile.F32}, samples
}

func TestThePatchesSoundLikeTheRecording(t *testing.T) {
	needs.Time(t)
	k, source := made(t)
	dir := t.TempDir()
	if _, err := k.Write(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	play := func(name string, seconds float64, settings ...patch.Setting) []float32 {
		p, err := patch.Load(disk.Files, filepath.Join(dir, name+".toml"), append(settings, patch.Setting{Key: "output.rate", Value: "16000"})...)
		if err != nil {
			t.Fatal(err)
		}
		return enginetest.Next(enginetest.Start(t, p, engine.Options{}), seconds)[0]
	}
	level := func(samples []float32, from, to float64) float64 {
		return measure.Decibels(measure.RMS(samples[int(from*rate):int(to*rate)]))
	}

	scene, grains := play("scene", 4), play("grains", 1)
	for _, span := range [][2]float64{{0.15, 0.25}, {0.42, 0.48}, {0.5, 0.52}, {0.7, 0.85}} {
		if got, want := level(scene, span[0], span[1]), level(source, span[0], span[1]); math.Abs(got-want) > 1.5 {
			t.Errorf("at %v s the scene is at %.1f dB, want %.1f", span, got, want)
		}
	}
	if later, whole := level(scene, 1, 4), level(grains, 0, 1)-level(source, 0, 1); later < -45 || math.Abs(whole) > 0.3 {
		t.Errorf("the scene goes on at %.1f dB, and the grains are off by %.1f dB", later, whole)
	}
	cloud := play("cloud", 20)
	if off := level(cloud, 0, 20) - level(source, 0, 1); math.Abs(off) > 3 {
		t.Errorf("the cloud is off by %.1f dB", off)
	}
	for name, samples := range map[string][]float32{"chord": play("chord", 3), "automaton": play("automaton", 2), "cloud": cloud[:4*rate]} {
		spectrum := measure.NewSpectrum(samples, rate)
		if low, high := spectrum.PowerShare(560, 640), spectrum.PowerShare(1380, 1520); low+high < 0.9 || min(low, high) < 0.01 {
			t.Errorf("%s has %.2f of its power on one partial and %.2f on the other", name, low, high)
		}
	}
	flock, other := play("flock", 4), play("flock", 4, patch.Setting{Key: "grid.k", Value: "4"})
	if share := measure.NewSpectrum(flock, rate).PowerShare(400, 1250); share < 0.99 || level(flock, 0, 4) < -45 || measure.Difference(flock, other) < 0.01 {
		t.Errorf("the flock is at %.1f dB with %.2f of its power near the chirp, or does not follow the grid", level(flock, 0, 4), share)
	}
}

func TestEditsAreNeverOverwritten(t *testing.T) {
	k, _ := made(t)
	dir := t.TempDir()
	for _, step := range []struct{ edit, scene string }{
		{"", "scene.toml"}, {"", "scene.toml"}, {"scene.toml", "scene-2.toml"}, {"", "scene-2.toml"}, {"templates-2/event-001.toml", "scene-3.toml"},
	} {
		path, edited := filepath.Join(dir, step.edit), ""
		if text, err := os.ReadFile(path); err == nil {
			edited = string(text) + "# mine\n"
			if err := os.WriteFile(path, []byte(edited), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		written, err := k.Write(t.Context(), dir)
		if text, _ := os.ReadFile(path); err != nil || filepath.Base(written.Patches[0]) != step.scene || string(text) != edited {
			t.Fatalf("%+v: wrote %v, %v", step, written, err)
		}
	}
}

func TestASceneUnderAnotherNameKeepsItsTemplates(t *testing.T) {
	k, _ := made(t)
	dir := t.TempDir()
	first, err := k.Write(t.Context(), dir)
	mine := filepath.Join(dir, "mine.toml")
	if err = errors.Join(err, os.Rename(first.Patches[0], mine)); err != nil {
		t.Fatal(err)
	}
	if second, err := k.Write(t.Context(), dir); err != nil || second.Spared != mine || second.Templates == first.Templates {
		t.Errorf("wrote %v, %v", second, err)
	}
}

func TestASmallerKitLeavesNoTemplatesOfTheLastButItsInput(t *testing.T) {
	k, _ := made(t)
	dir := t.TempDir()
	written, err := k.Write(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	smaller, parts, input := *k, *k.Parts, filepath.Join(written.Templates, "event-001.toml")
	parts.Events, parts.Hits, smaller.Parts, smaller.Grains = nil, nil, &parts, nil
	_, err = smaller.Write(t.Context(), dir, input)
	if left, _ := filepath.Glob(filepath.Join(written.Templates, "*")); err != nil || len(left) != 5 || left[2] != input {
		t.Errorf("beside the background, the residual and their sounds there are %v (%v)", left, err)
	}
}

func TestAFailedKitLeavesNothing(t *testing.T) {
	k, _ := made(t)
	dir := t.TempDir()
	input := filepath.Join(dir, "background.wav")
	if err := os.WriteFile(input, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, want := range map[context.Context]string{t.Context(): "background.wav", cancelled: "canceled"} {
		_, err := k.Write(ctx, dir, input)
		if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), want) || len(left) != 1 {
			t.Errorf("got %v, and the folder holds %v", err, left)
		}
	}
}
