package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// tone glides evenly between two frequencies, and starts and stops on a hard edge.
type tone struct{ start, end, fromHz, toHz, amplitude float64 }

// mix is a made recording whose parts are known.
type mix struct {
	rate         int
	seconds      float64
	tones        []tone
	bursts       []float64 // onsets
	burst, noise float64   // RMS
}

func (m mix) make() (sound *soundfile.Sound, tones, noise []float32) {
	random, rate := rand.New(rand.NewPCG(1, 2)), float64(m.rate)
	frames := int(m.seconds * rate)
	all, tones, noise := make([]float32, frames), make([]float32, frames), make([]float32, frames)
	for _, t := range m.tones {
		for i := int(t.start * rate); i < min(int(t.end*rate), frames); i++ {
			age := float64(i)/rate - t.start
			tones[i] += float32(t.amplitude * math.Sin(1+2*math.Pi*age*(t.fromHz+(t.toHz-t.fromHz)*age/(2*(t.end-t.start)))))
		}
	}
	for i := range all {
		noise[i] = float32(m.noise * random.NormFloat64())
		all[i] = tones[i] + noise[i]
	}
	for _, onset := range m.bursts {
		for i := range int(0.06 * rate) {
			all[int(onset*rate)+i] += float32(m.burst * random.NormFloat64() * math.Exp(-float64(i)/(0.012*rate)))
		}
	}
	return &soundfile.Sound{Rate: m.rate, Channels: [][]float32{all}}, tones, noise
}

var glides = mix{44100, 3, []tone{{0, 3, 440, 660, 0.2}, {0, 3, 1500, 1100, 0.1}, {0, 3, 2500, 4000, 0.05}}, []float64{0.4, 1.1, 1.25, 2.3}, 0.3, 0.005}

func analyze(t testing.TB, sound *soundfile.Sound, change func(*Settings)) *Result {
	t.Helper()
	settings := DefaultSettings()
	if change != nil {
		change(&settings)
	}
	r, err := Analyze(t.Context(), sound, settings, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// errorLevel is the difference of two waveforms in dB from the second.
func errorLevel(got, want []float32) float64 {
	difference := slices.Clone(got)
	for i := range difference {
		difference[i] -= want[i]
	}
	return measure.Decibels(measure.RMS(difference) / measure.RMS(want))
}

func TestAMadeMixComesApart(t *testing.T) {
	for name, m := range map[string]mix{
		"glides":      glides,
		"hushed":      {44100, 2, []tone{{0, 2, 300, 500, 0.2}, {0, 2, 900, 1200, 0.2}}, []float64{0.5, 1.21, 1.6}, 0.5, 0.001},
		"loud noise":  {48000, 2, []tone{{0, 2, 300, 500, 0.25}, {0, 2, 2000, 1200, 0.15}}, []float64{0.5, 1.5}, 0.5, 0.03},
		"hard edges":  {44100, 3, []tone{{0.3, 1.7, 220, 330, 0.2}, {1, 2.7, 900, 700, 0.2}}, []float64{0.7, 2.1}, 0.2, 0.003},
		"short notes": {22050, 2, []tone{{0.2, 0.65, 400, 450, 0.2}, {0.9, 1.3, 1500, 1200, 0.2}, {1.1, 1.8, 700, 600, 0.1}}, []float64{0.4, 1.55}, 0.3, 0.0003},
		"near edge":   {22050, 2, []tone{{0.4, 1.5, 400, 430, 0.15}}, []float64{0.435, 1.465}, 0.3, 0.001},
		"45 Hz apart": {22050, 3, []tone{{0, 3, 400, 460, 0.15}, {0, 3, 445, 505, 0.2}}, []float64{0.6, 2.4}, 0.3, 0.001},
		"crossing":    {22050, 2, []tone{{0, 2, 400, 900, 0.2}, {0, 2, 800, 500, 0.1}}, []float64{0.4, 1.6}, 0.3, 0.001},
		"fast glide":  {16000, 2, []tone{{0, 2, 500, 5000, 0.3}, {0, 2, 200, 250, 0.2}}, []float64{0.33, 1.61}, 0.2, 0.005},
	} {
		t.Run(name, func(t *testing.T) {
			sound, tones, noise := m.make()
			r := analyze(t, sound, nil)
			for _, part := range []*soundfile.Sound{r.Sines, r.Transients, r.Background} {
				if part.Frames() != sound.Frames() {
					t.Fatalf("a part has %d frames, want %d", part.Frames(), sound.Frames())
				}
			}
			sines, background := errorLevel(r.Sines.Channels[0], tones), measure.Decibels(measure.RMS(r.Background.Channels[0])/measure.RMS(noise))
			t.Logf("window %d, sines %.1f dB, background %+.2f dB, %d events, %d hits", r.Window, sines, background, len(r.Events), len(r.Hits))
			if !(sines < -25) || !(math.Abs(background) < 1) {
				t.Errorf("the sines are off by %.1f dB and the background by %.1f dB", sines, background)
			}
			var onsets []float64
			for _, hit := range r.Hits {
				// A tone's hard edge is a click too.
				if !slices.ContainsFunc(m.tones, func(e tone) bool { return min(math.Abs(hit.Onset-e.start), math.Abs(hit.Onset-e.end)) < 0.03 }) {
					onsets = append(onsets, hit.Onset)
				}
			}
			if !slices.EqualFunc(onsets, m.bursts, func(a, b float64) bool { return math.Abs(a-b) < 0.003 }) {
				t.Errorf("transients at %.4f, want %v", onsets, m.bursts)
			}
		})
	}
}

func TestChannelsInOppositePhaseAreKept(t *testing.T) {
	sound, tones, _ := mix{22050, 1, []tone{{0, 1, 500, 600, 0.3}}, nil, 0, 0.002}.make()
	right := slices.Clone(sound.Channels[0])
	for i := range right {
		right[i] = -right[i]
	}
	sound.Channels = [][]float32{right, sound.Channels[0]}
	r := analyze(t, sound, nil)
	if level := errorLevel(r.Sines.Channels[1], tones); !(level < -35) || len(r.Hits) > 0 {
		t.Errorf("the tone is off by %.1f dB, with %d transients", level, len(r.Hits))
	}
	if level := measure.RMS(Mono(sound.Channels)); level < 0.2 {
		t.Errorf("in mono its RMS is %g", level)
	}
}

func TestARectangleTakesOnlyWhatIsInside(t *testing.T) {
	sound, _, _ := glides.make()
	r := analyze(t, sound, func(s *Settings) { s.Rectangle = Rectangle{time.Second, 2 * time.Second, 1000, 2000} })
	if len(r.Events) != 1 || math.Abs(r.Events[0].Tracks[0].MeanHertz()-1300) > 10 || r.Events[0].Onset != 1 {
		t.Fatalf("found %d events, want the tone around 1300 Hz at 1 s", len(r.Events))
	}
	for _, part := range []*soundfile.Sound{r.Sines, r.Transients, r.Background} {
		samples := part.Channels[0]
		inside := measure.NewSpectrum(samples[44100:88200], 44100).PowerShare(900, 2100)
		if outside := max(measure.Peak(samples[:44100]), measure.Peak(samples[88200:])); outside > 0 || !(inside > 0.99) {
			t.Errorf("a part peaks at %g outside the rectangle's time, and has %.3f of its power in the band", outside, inside)
		}
	}
}

func TestTracksAreGroupedAndSettingsHold(t *testing.T) {
	needs.Time(t)
	// A note with a late harmonic, a stranger, and a note with a rest in it.
	sound, _, _ := mix{16000, 2, []tone{
		{0.1, 1, 400, 400, 0.3}, {0.1, 1, 1130, 1130, 0.1}, {0.4, 1, 2000, 2000, 0.1}, {0.5, 0.9, 1450, 1450, 0.01},
		{1.2, 1.4, 3000, 3000, 0.2}, {1.6, 1.8, 3000, 3000, 0.2},
	}, nil, 0, 0.001}.make()
	for name, c := range map[string]struct {
		change func(*Settings)
		tracks []int
	}{
		"default":      {nil, []int{3, 1, 1, 1}},
		"ungrouped":    {func(s *Settings) { s.Group = false }, []int{1, 1, 1, 1, 1, 1}},
		"one peak":     {func(s *Settings) { s.Peaks = 1 }, []int{1, 1, 1}},
		"threshold":    {func(s *Settings) { s.Threshold = -20 }, []int{3, 1, 1}},
		"long gap":     {func(s *Settings) { s.Gap, s.Threshold = 300*time.Millisecond, -20 }, []int{3, 1}},
		"least length": {func(s *Settings) { s.LeastLength = 550 * time.Millisecond }, []int{3}},
	} {
		var tracks []int
		for _, event := range analyze(t, sound, c.change).Events {
			tracks = append(tracks, len(event.Tracks))
		}
		if !slices.Equal(tracks, c.tracks) {
			t.Errorf("%s: the events have %v tracks, want %v", name, tracks, c.tracks)
		}
	}
	partials := analyze(t, sound, nil).StrongestPartials(2)
	if len(partials) != 2 || math.Abs(partials[0].Hertz-400) > 1 || math.Abs(partials[1].Hertz-3000) > 1 || partials[0].Weight != 1 {
		t.Errorf("the strongest partials are %v", partials)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	noise, _, _ := mix{rate: 8000, seconds: 1, noise: 0.1}.make()
	short, _, _ := mix{rate: 44100, seconds: 0.002, noise: 0.1}.make()
	dither := &soundfile.Sound{Rate: 8000, Channels: [][]float32{slices.Repeat([]float32{0, 1.0 / 32768, 0, -1.0 / 32768}, 2000)}}
	silent, _, _ := mix{rate: 8000, seconds: 1}.make()
	for _, c := range []struct {
		sound     *soundfile.Sound
		rectangle Rectangle
		want      string
	}{
		{silent, Rectangle{}, "only silence"},
		{dither, Rectangle{}, "only silence"},
		{short, Rectangle{}, "shorter than one frame"},
		{noise, Rectangle{From: 2 * time.Second}, "rectangle is empty"},
		{noise, Rectangle{From: time.Second / 2, To: time.Second / 2}, "rectangle is empty"},
		{noise, Rectangle{Low: 900, High: 800}, "rectangle is empty"},
		{noise, Rectangle{Low: 5000}, "rectangle is empty"},
		{noise, Rectangle{Low: math.NaN()}, "low: NaN is not allowed"},
	} {
		settings := DefaultSettings()
		settings.Rectangle = c.rectangle
		if _, err := Analyze(t.Context(), c.sound, settings, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.rectangle, err, c.want)
		}
	}
}

func TestCancellingEndsEachStage(t *testing.T) {
	sound, _, _ := mix{8000, 1, []tone{{0, 1, 500, 600, 0.3}}, []float64{0.5}, 0.3, 0.002}.make()
	for _, when := range []float64{0, 0.25, 0.45, 0.7, 0.9} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Analyze(ctx, sound, DefaultSettings(), func(done float64) {
			if done >= when {
				cancel()
			}
		})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("at %v: got %v", when, err)
		}
	}
}

func TestARobinIsChirps(t *testing.T) {
	needs.Time(t)
	sound, err := soundfile.Read(disk.Files, needs.Sounds(t, "recordings", "robin.ogg"))
	if err != nil {
		t.Skip(err)
	}
	r := analyze(t, sound, nil)
	if level := errorLevel(r.Sines.Channels[0], sound.Channels[0]); r.Window > 512 || !(level < -10) {
		t.Errorf("with a window of %d the sines leave %.1f dB", r.Window, level)
	}
}

// BenchmarkAnalyze takes apart 30 gliding partials, two bursts a second and noise, on one core.
func BenchmarkAnalyze(b *testing.B) {
	m := mix{rate: 44100, seconds: 2, bursts: []float64{0.3, 0.8, 1.3, 1.8}, burst: 0.2, noise: 0.002}
	for i := range 30 {
		m.tones = append(m.tones, tone{0, 2, 300 * float64(i+1), 310 * float64(i+1), 0.02})
	}
	unit, _, _ := m.make()
	for _, minutes := range []int{1, 10} {
		b.Run(fmt.Sprintf("%dmin", minutes), func(b *testing.B) {
			sound := &soundfile.Sound{Rate: m.rate, Channels: [][]float32{slices.Repeat(unit.Channels[0], 30*minutes)}}
			for b.Loop() {
				analyze(b, sound, nil)
			}
			b.ReportMetric(float64(60*minutes*b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
