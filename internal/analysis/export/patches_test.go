package export

import (
	"math"
	"math/rand/v2"
	"path/filepath"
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

// exportOf analyses a sound that is given by its time and by a sample of white noise.
func exportOf(t *testing.T, rate int, seconds float64, at func(now, noise float64) float64) (*Export, []float32) {
	t.Helper()
	random, samples := rand.New(rand.NewPCG(2, 2)), make([]float32, int(seconds*float64(rate)))
	for i := range samples {
		samples[i] = float32(at(float64(i)/float64(rate), random.NormFloat64()))
	}
	parts, err := analysis.Analyze(t.Context(), &soundfile.Sound{Rate: rate, Channels: [][]float32{samples}}, analysis.DefaultSettings(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Export{Parts: parts, Most: 100, Format: soundfile.F32}, samples
}

// playExported returns the left channel of one of an export's patches.
func playExported(t *testing.T, k *Export, name string, seconds float64) []float32 {
	t.Helper()
	dir := t.TempDir()
	if _, err := k.Write(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	p, err := patch.Load(disk.Files, filepath.Join(dir, name), patch.Setting{Key: "output.rate", Value: "16000"})
	if err != nil {
		t.Fatal(err)
	}
	return enginetest.Next(enginetest.Start(t, p, engine.Options{}), seconds)[0]
}

// swelling is a sine that rises and falls within a span of seconds.
func swelling(now, from, length, hz, amplitude float64) float64 {
	return math.Sin(math.Pi*min(max((now-from)/length, 0), 1)) * enginetest.Sine(hz, amplitude)(now)
}

func TestASceneFollowsADecay(t *testing.T) {
	k, source := exportOf(t, rate, 3, func(now, noise float64) float64 {
		return 0.2*noise*math.Pow(10, -1.3*now) + enginetest.Sine(900, 0.2)(now)*math.Pow(10, -1.5*now)
	})
	scene := playExported(t, k, "scene.toml", 3)
	for from := 0; from < len(source); from += rate / 10 {
		if off := measure.Decibels(measure.RMS(scene[from:][:rate/10]) / measure.RMS(source[from:][:rate/10])); math.Abs(off) > 3 {
			t.Errorf("at %.1f s the scene is off by %+.1f dB", float64(from)/rate, off)
		}
	}
}

func TestAFlockIsMadeOfWhatIsHeard(t *testing.T) {
	k, _ := exportOf(t, 44100, 2, func(now, noise float64) float64 {
		return 1e-4*noise + swelling(now, 0.1, 0.4, 139, 0.2) + swelling(now, 0.7, 0.4, 2600, 0.05) + swelling(now, 1.4, 0.4, 18700, 0.2)
	})
	if picked, _ := k.library().mostSalient(); math.Abs(picked.Onset-0.7) > 0.05 {
		t.Errorf("between a thud and a whistle, it picks what begins at %.2f s", picked.Onset)
	}
	k, _ = exportOf(t, 44100, 1.5, func(now, noise float64) float64 {
		if now > 1 && now < 1.02 {
			return 0.1 * noise
		}
		return 0.002*noise + swelling(now, 0.1, 0.6, 18700, 0.05)
	})
	if picked, _ := k.library().mostSalient(); len(k.Parts.Events) == 0 || math.Abs(picked.Onset-1) > 0.01 {
		t.Errorf("of a drop and %d whistles, it picks what begins at %.2f s", len(k.Parts.Events), picked.Onset)
	}
}

func TestACloudIsAsBrightAsItsSound(t *testing.T) {
	needs.Time(t)
	// The breath lies 27 dB under the notes, where the pursuit does not reach.
	k, source := exportOf(t, rate, 1, func(now, noise float64) float64 {
		return 0.003*noise + swelling(now, 0, 0.5, 300, 0.1) + swelling(now, 0.5, 0.5, 450, 0.1)
	})
	found, err := pursuit.Decompose(t.Context(), source, rate, pursuit.Goal{Decibels: 20, Grains: 1000}, nil)
	if err != nil {
		t.Fatal(err)
	}
	k.Grains = found.Grains
	treble := func(samples []float32) (power float64) {
		const size = 512
		for from := 0; from+size <= len(samples); from += size {
			piece := samples[from:][:size]
			if level := measure.RMS(piece); level > 0 {
				power += measure.NewSpectrum(piece, rate).PowerShare(4000, 8000) * level * level * size / float64(len(samples))
			}
		}
		return power
	}
	if off := 10 * math.Log10(treble(playExported(t, k, "cloud.toml", 60))/treble(source)); !(math.Abs(off) < 4) {
		t.Errorf("above 4 kHz the cloud is off by %+.1f dB", off)
	}
}
