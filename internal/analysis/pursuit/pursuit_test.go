package pursuit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 16000

func TestGrainsOfTheDictionaryComeBack(t *testing.T) {
	want := []template.Grain{
		{Onset: 256.0 / rate, Length: 1024.0 / rate, Hertz: 703, Amplitude: 0.5, Phase: 0.2},
		{Onset: 2048.0 / rate, Length: 128.0 / rate, Hertz: 3210, Amplitude: 0.8, Phase: -0.4},
	}
	sound := (&template.Template{Grains: want}).Render(rate)
	r, err := Decompose(t.Context(), sound.Channels[0], rate, Goal{30, 100}, nil)
	alike := func(a, b template.Grain) bool {
		return a.Onset == b.Onset && a.Length == b.Length && math.Abs(a.Hertz-b.Hertz) < 2 &&
			math.Abs(a.Amplitude-b.Amplitude) < 0.01 && math.Abs(a.Phase-b.Phase) < 0.02
	}
	if err != nil || !slices.EqualFunc(r.Grains.Grains, want, alike) {
		t.Fatalf("got %v, %v", r.Grains, err)
	}
	// Two lines three octaves apart, the upper with a quarter of the power.
	spectrum := analysis.Spectrum{Powers: make([]float64, 8000), BinHz: 1}
	spectrum.Powers[410], spectrum.Powers[3280] = 4, 1
	laws := Describe(r.Grains, spectrum)
	if f := laws.Frequency; len(f.Weights) != 37 || math.Abs(f.Weights[0]-0.5) > 1e-9 || f.Weights[36] != 1 || math.Abs(measure.Cents(laws.Knee, 410)) > 50 {
		t.Errorf("the frequencies follow %v, with a knee at %.0f Hz", f, laws.Knee)
	}
}

func TestTheGrainsMakeTheSoundAsCloselyAsClaimed(t *testing.T) {
	random, samples, state := rand.New(rand.NewPCG(1, 1)), make([]float32, rate/4), 0.0
	for i := range samples {
		state += 0.2 * (random.NormFloat64() - state)
		samples[i] = float32(state * math.Sin(math.Pi*float64(i)/float64(len(samples))))
	}
	r, err := Decompose(t.Context(), samples, rate, Goal{20, 100_000}, nil)
	if err != nil {
		t.Fatal(err)
	}
	rest, made := slices.Clone(samples), r.Grains.Render(rate).Channels[0]
	for i := range min(len(made), len(rest)) {
		rest[i] -= made[i]
	}
	if got := measure.Decibels(measure.RMS(samples) / measure.RMS(rest)); got < 19.99 || math.Abs(got-r.Decibels) > 0.01 {
		t.Errorf("the grains reach %.2f dB, and claim %.2f dB", got, r.Decibels)
	}
	if r, _ := Decompose(t.Context(), samples, rate, Goal{20, 7}, nil); len(r.Grains.Grains) != 7 {
		t.Errorf("a limit of 7 gave %d grains", len(r.Grains.Grains))
	}
	if _, err := Decompose(t.Context(), make([]float32, 999), rate, Goal{20, 7}, nil); err == nil {
		t.Error("silence was decomposed")
	}
}

// BenchmarkWater decomposes the first 5 s of water to 20 dB.
func BenchmarkWater(b *testing.B) {
	sound, err := soundfile.Read(disk.Files, needs.Sounds(b, "recordings", "water-boat.ogg"))
	if err != nil {
		b.Skip(err)
	}
	for b.Loop() {
		r, err := Decompose(b.Context(), sound.Channels[0][:5*sound.Rate], sound.Rate, Goal{20, 1 << 20}, nil)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(r.Grains.Grains)), "grains")
		b.ReportMetric(r.Decibels, "dB")
	}
}
