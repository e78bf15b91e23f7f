package main

import (
	"image"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// typeInto finds a control, clicks its value and types another.
func (w windowTest) typeInto(key, text string) {
	value, topBar := image.Pt(270, 250), image.Pt(4, 4)
	undimmed := w.Screen().RGBAAt(topBar.X, topBar.Y)
	w.search(key)
	w.clickToChange("the prompt", value, topBar)
	w.Do("type", text)
	w.Do("key", "Return")
	w.AwaitScreen("the end of the prompt", func(screen *image.RGBA) bool { return screen.RGBAAt(topBar.X, topBar.Y) == undimmed })
}

// shareInDMinor is the share of the power that lies within 20 cents of that scale's notes.
func shareInDMinor(samples []float32) (share float64) {
	spectrum := measure.NewSpectrum(samples, servers.Rate)
	for key := 36; key < 110; key++ {
		if hz := 440 * math.Exp2(float64(key-69)/12); slices.Contains([]int{2, 4, 5, 7, 9, 10, 0}, key%12) {
			share += spectrum.PowerShare(hz/1.012, hz*1.012)
		}
	}
	return share
}

// pulse is the period, from 0.3 s to 0.9 s, after which the level is most like itself.
func pulse(samples []float32) (period time.Duration) {
	const hop, hopFrames, shortest, longest = 10 * time.Millisecond, servers.Rate / 100, 30, 90
	var levels []float64
	for ; len(samples) >= 3*hopFrames; samples = samples[hopFrames:] {
		levels = append(levels, measure.RMS(samples[:3*hopFrames]))
	}
	least := math.Inf(1)
	for lag := shortest; lag <= longest; lag++ {
		difference := 0.0
		for i := range len(levels) - longest {
			difference += math.Abs(levels[i+lag] - levels[i])
		}
		if difference < least {
			least, period = difference, time.Duration(lag)*hop
		}
	}
	return period
}

func TestTheParticlesArePutInDMinorAt120(t *testing.T) {
	w := openWindowOn(t, "--set", "tempo=90", "--set", "particles.envelope=decay", "--set", "particles.mapping=probe")
	w.typeInto("grid.tick", "1/4")
	w.typeInto("tempo", "120bpm")
	w.typeInto("particles.frequencies", "D minor")
	w.listener.AwaitSound("D minor in beats of half a second", 3*time.Second, func(sound [][]float32) bool {
		return shareInDMinor(sound[0]) > 0.8 && (pulse(sound[0])-500*time.Millisecond).Abs() <= 10*time.Millisecond
	})
}
