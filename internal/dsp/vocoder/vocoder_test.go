package vocoder

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

const rate = 48000

func stretched(source []float32, stretch float64, frames int) (out []float32) {
	v := New(rate)
	for v.Start(NewSource(source, rate), stretch); len(out) < frames; {
		out = append(out, v.Next()...)
	}
	return out[:frames]
}

func TestAStretchOfOneChangesNothing(t *testing.T) {
	random, source := rand.New(rand.NewPCG(1, 1)), make([]float32, 30_000)
	for i := range source {
		source[i] = random.Float32() - 0.5
	}
	if difference := measure.Difference(stretched(source, 1, len(source)), source); difference > 1e-6 {
		t.Errorf("a sample changed by %g", difference)
	}
}

func TestAToneKeepsItsPitchAndLevelAndTakesTheNewLength(t *testing.T) {
	source := make([]float32, rate/5)
	for i := range source {
		source[i] = float32(0.5 * math.Sin(2*math.Pi*1234*float64(i)/rate))
	}
	for _, stretch := range []float64{0.3, 1.7, 8} {
		length := int(stretch * float64(len(source)))
		out := stretched(source, stretch, 2*length)
		hz, amplitude := measure.NewSpectrum(out[length/10:length*9/10], rate).Strongest(20, 20000)
		if after := measure.Peak(out[length*5/4:]); math.Abs(hz-1234) > 0.5 || math.Abs(amplitude-0.5) > 0.01 || after > 1e-3 {
			t.Errorf("stretched by %v it is %.1f Hz at %.3f, and %.4f after its end", stretch, hz, amplitude, after)
		}
	}
}
