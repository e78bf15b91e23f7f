package main

import (
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestALossIsAFaultBeyondTheMargin(t *testing.T) {
	r := qualityRow{criterion{fault: distance, margin: 0.01}, 0.8, [][]float64{{0.795, 0.9, math.NaN()}, {0.8, 0.75, 0}}}
	if got := r.losses(); !slices.Equal(got, qualityFactors[1:]) {
		t.Errorf("it loses at %v", got)
	}
}

func TestThePeersStretchATone(t *testing.T) {
	needs.Program(t, "rubberband")
	w := &workspace{dir: t.TempDir()}
	sound := fidelity.Make(16000, 1, func(seconds float64) (left, right float64) {
		return 0.2 * math.Sin(2*math.Pi*1000*seconds), 0
	})
	if err := writeSound(w.path(source), sound); err != nil {
		t.Fatal(err)
	}
	for _, c := range contenders {
		if c.command != nil && c.command("8")[0] == ourProgram {
			continue
		}
		result, _, err := w.stretch(t.Context(), c, sound, 8)
		if err != nil {
			t.Fatal(err)
		}
		purity, level := fidelity.Purity(sound, result), measure.Decibels(measure.RMS(result.Channels[0])/measure.RMS(sound.Channels[0]))
		if result.Frames() != 8*sound.Frames() || purity < 95 || math.Abs(level) > 2 {
			t.Errorf("%s made %d frames, with %.0f%% at the tone and at %.1f dB", c.name, result.Frames(), purity, level)
		}
	}
}
