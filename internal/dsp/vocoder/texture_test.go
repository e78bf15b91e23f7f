package vocoder

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

// hissWith returns 2 s of noise, mixed with or shaped by something else.
func hissWith(mix func(seconds, hiss float64) float64) fidelity.Sound {
	random := rand.New(rand.NewPCG(3, 3))
	return fidelity.Make(48000, 2, func(seconds float64) (left, right float64) {
		return mix(seconds, 0.03*random.NormFloat64()), mix(seconds, 0.03*random.NormFloat64())
	})
}

// kurtosis is 3 for plain noise, and more for noise that is made of drops.
func kurtosis(samples []float32) float64 {
	var sum float64
	for _, sample := range samples {
		sum += math.Pow(float64(sample), 4)
	}
	return sum / float64(len(samples)) / math.Pow(measure.RMS(samples), 4)
}

func TestRainKeepsItsDropsAndDoesNotEcho(t *testing.T) {
	rain := hissWith(func(seconds, hiss float64) float64 { // a drop about every 10 ms
		since := math.Mod(seconds+0.004*math.Sin(91*seconds)+0.004*math.Sin(37*seconds), 0.01)
		return hiss * (1 + 5*math.Exp(-since/0.0005))
	})
	for _, factor := range []float64{0.5, 2, 10} {
		result := clean(rain, factor)
		if got, want := kurtosis(middle(result)), kurtosis(middle(rain)); math.Abs(got/want-1) > 0.2 {
			t.Errorf("at a factor of %g the kurtosis goes from %.1f to %.1f", factor, want, got)
		}
		if periodicity, level := fidelity.Periodicity(result), gain(rain, result); periodicity > 0.06 || math.Abs(level) > 0.5 {
			t.Errorf("at a factor of %g: periodicity %.2f, %.1f dB", factor, periodicity, level)
		}
	}
}

func TestATextureFollowsASwellWithoutGaps(t *testing.T) {
	const factor, decibelsASecond = 6, 8
	swell := func(seconds float64) float64 { return math.Pow(10, decibelsASecond*seconds/20) }
	result := clean(hissWith(func(seconds, hiss float64) float64 { return hiss * swell(seconds) / 4 }), factor)
	at := 0.4 * factor
	for piece := range slices.Chunk(result.Channels[0][int(at*48000):int(1.6*factor*48000)], 480) {
		if off := measure.Decibels(measure.RMS(piece) / (0.03 / 4 * swell(at/factor))); math.Abs(off) > 2.2 {
			t.Fatalf("at %.2f s it is %.1f dB off", at, off)
		}
		at += 0.01
	}
}

func TestAFaintToneInNoiseStaysPureAndTheNoiseDoesNotRing(t *testing.T) {
	sound := hissWith(func(seconds, hiss float64) float64 { return hiss + 0.015*math.Sin(2*math.Pi*500*seconds) })
	result := clean(sound, 8)
	// Pieces would give the tone a new phase several times a second.
	if _, amplitude := measure.NewSpectrum(result.Channels[0][4*48000:5*48000], 48000).Strongest(495, 505); amplitude < 0.012 {
		t.Errorf("the tone's amplitude goes from 0.015 to %.3f", amplitude)
	}
	if periodicity, level := fidelity.Periodicity(result), gain(sound, result); periodicity > 0.085 || math.Abs(level) > 1 {
		t.Errorf("periodicity %.2f, %.1f dB", periodicity, level)
	}
}

func TestACallOverNoiseComesOnce(t *testing.T) {
	const factor = 4
	result := clean(hissWith(func(seconds, hiss float64) float64 {
		since := seconds - 1
		return hiss + 0.04*math.Exp(-since*since/(0.03*0.03))*math.Sin(2*math.Pi*(5000+3000*since)*since)
	}), factor)
	for i, piece := range slices.Collect(slices.Chunk(result.Channels[0], 4800)) {
		seconds, share := (float64(i)+0.5)/10/factor, measure.NewSpectrum(piece, 48000).PowerShare(4600, 5400)
		if away := math.Abs(seconds - 1); away > 0.1 && share > 0.1 || away < 0.02 && share < 0.15 {
			t.Errorf("at %.2f s of the source the call's band has %.2f of the power", seconds, share)
		}
	}
}
