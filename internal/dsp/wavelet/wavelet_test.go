package wavelet

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 44100

// noise falls by 6 dB an octave above 200 Hz for each of its poles.
func noise(frames, poles int) []float32 {
	random, samples, state := rand.New(rand.NewPCG(1, 1)), make([]float32, frames), make([]float64, poles)
	for i := range samples {
		sample := random.NormFloat64() / 10
		for pole := range state {
			state[pole] += 0.03 * (sample - state[pole])
			sample = state[pole]
		}
		samples[i] = float32(sample)
	}
	return samples
}

func generate(source []float32, frames int, learning Learning) []float32 {
	texture, out := NewTexture(NewModel([][]float32{source}), 16384, 7), make([]float32, frames)
	texture.Learning = learning
	texture.Read([][]float32{out})
	return out
}

// octaves returns the level in dB of the bands from 63 Hz to 16 kHz.
func octaves(samples []float32) (levels [9]float64) {
	const size = 4096
	transform, block, blocks := fft.New(size), make([]float64, size), 0.0
	for from := 0; from+size <= len(samples); from, blocks = from+size/2, blocks+1 {
		for i := range block {
			block[i] = float64(samples[from+i]) * (1 - math.Cos(2*math.Pi*float64(i)/size))
		}
		for bin, value := range transform.Forward(make([]complex128, size/2+1), block) {
			if band := math.Round(math.Log2(float64(bin) * rate / size / 62.5)); band >= 0 && band < 9 {
				levels[int(band)] += real(value * cmplx.Conj(value))
			}
		}
	}
	for band := range levels {
		levels[band] = 10 * math.Log10(levels[band]/blocks)
	}
	return levels
}

// likest is the highest correlation of a piece with any place in a sound.
func likest(piece, sound []float32) (highest float64) {
	const size = 1 << 19
	transform := fft.New(size)
	spectrum := func(samples []float32) []complex128 {
		padded := make([]float64, size)
		for i, sample := range samples {
			padded[i] = float64(sample)
		}
		return transform.Forward(make([]complex128, size/2+1), padded)
	}
	a, b := spectrum(piece), spectrum(sound)
	for i := range a {
		a[i] = cmplx.Conj(a[i]) * b[i]
	}
	return slices.Max(transform.Inverse(make([]float64, size), a)) / (size * float64(len(piece)) * measure.RMS(piece) * measure.RMS(sound))
}

func TestTheWaveletIsOrthogonalWithFiveVanishingMoments(t *testing.T) {
	for power := range 6 {
		moment := 0.0
		for tap, weight := range detail {
			moment += float64(weight) * math.Pow(float64(tap)-4.5, float64(power))
		}
		if vanishes := math.Abs(moment) < 1e-4; vanishes != (power < 5) {
			t.Errorf("moment %d is %g", power, moment)
		}
	}
	sound := noise(1024, 0)
	tree, scratch := slices.Clone(sound), make([]float32, len(sound)+taps)
	decompose(tree, scratch)
	if ratio := measure.RMS(tree) / measure.RMS(sound); math.Abs(ratio-1) > 1e-5 {
		t.Errorf("the tree has %g of the sound's level", ratio)
	}
	if recompose(tree, scratch); measure.Difference(tree, sound) > 1e-6 {
		t.Errorf("the way back is off by %g", measure.Difference(tree, sound))
	}
}

func keepsOctaves(t *testing.T, source []float32, seconds int) {
	t.Helper()
	got, want, worst := octaves(generate(source, seconds*rate, DefaultLearning)), octaves(source), 0.0
	for band := range got {
		worst = max(worst, math.Abs(got[band]-want[band]))
	}
	if t.Logf("off by up to %.2f dB", worst); !(worst < 3) {
		t.Errorf("the octaves are at %.1f dB, want %.1f", got, want)
	}
}

func TestTextureKeepsTheOctaveLevels(t *testing.T) {
	needs.Time(t)
	for poles := range 3 {
		keepsOctaves(t, noise(2*rate, poles), 4)
	}
}

func TestTextureKeepsTheOctaveLevelsOfWater(t *testing.T) {
	sound, err := soundfile.Read(disk.Files, needs.Sounds(t, "recordings", "water-boat.ogg"))
	if err != nil || testing.Short() {
		t.Skip(err)
	}
	keepsOctaves(t, sound.Channels[0][:5*rate], 20)
}

func TestTextureDoesNotRepeat(t *testing.T) {
	needs.Time(t)
	source := noise(rate, 1)
	out := generate(source, 8*rate, DefaultLearning)
	if itself, copied := likest(out[:rate/2], out[rate/2:]), likest(out[:rate/2], source); itself > 0.35 || copied > 0.35 {
		t.Errorf("half a second correlates by %.2f with what follows and by %.2f with the source", itself, copied)
	}
	if copied := likest(generate(source, 8000, Learning{Stop: 10}), slices.Concat(source, source)); copied < 0.8 {
		t.Errorf("without randomness a segment correlates by only %.2f with the source", copied)
	}
}

func TestALevelHasItsOwnGain(t *testing.T) {
	source, learning := noise(rate, 0), DefaultLearning
	learning.Decibels[3] = 12 // 1378 to 2756 Hz
	plain, raised := octaves(generate(source, rate, DefaultLearning)), octaves(generate(source, rate, learning))
	if inside, outside := raised[5]-plain[5], raised[2]-plain[2]; inside < 10 || math.Abs(outside) > 1 {
		t.Errorf("the level rose by %.1f dB, and one far below by %.1f dB", inside, outside)
	}
}

func TestAnySourceGivesAFiniteSound(t *testing.T) {
	for _, source := range [][]float32{{1}, noise(30, 0), make([]float32, 500), slices.Repeat([]float32{1}, 500)} {
		if peak := measure.Peak(generate(source, 2000, DefaultLearning)); !(peak < 4) {
			t.Errorf("%d frames give a peak of %g", len(source), peak)
		}
	}
}
