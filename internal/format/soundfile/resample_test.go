package soundfile

import (
	"math"
	"testing"
)

func sine(hz float64, rate, frames int) [][]float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(math.Sin(2 * math.Pi * hz * float64(i) / float64(rate)))
	}
	return [][]float32{samples}
}

// Comparing with the ideal sine checks pitch, level, delay and aliasing at once.
func TestResampleKeepsTonesAndRemovesAliases(t *testing.T) {
	for _, c := range []struct {
		from, to int
		hz       float64
	}{
		{44100, 48000, 1000}, {44100, 48000, 19500}, {8000, 48000, 3500}, {96000, 44100, 15000},
		{22254, 48000, 9000}, {48001, 8000, 440}, {96000, 48000, 24100}, {48000, 44100, 23000},
	} {
		got, err := Resample(&Sound{Rate: c.from, Channels: sine(c.hz, c.from, c.from/2)}, c.to)
		must(t, err)
		want := sine(c.hz, c.to, c.to/2)
		if c.hz > float64(c.to)/2 {
			clear(want[0])
		}
		if got.Frames() != c.to/2 || got.Rate != c.to {
			t.Fatalf("%+v: %d frames at %d Hz", c, got.Frames(), got.Rate)
		}
		wantSamples(t, window(got.Channels, 500, c.to/2-500), window(want, 500, c.to/2-500), 2e-5) // -94 dB
	}
}

func TestResampleAtTheExtremes(t *testing.T) {
	if got, err := Resample(&Sound{Rate: 192000, Channels: tones(2, 1)}, 8000); err != nil || got.Frames() != 1 {
		t.Errorf("one frame became %v: %v", got, err)
	}
	if _, err := Resample(&Sound{Rate: 1, Channels: tones(1, 20000)}, 48000); err == nil {
		t.Error("resampled past the length limit")
	}
}
