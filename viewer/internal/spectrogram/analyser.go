package spectrogram

import (
	"math"
	"math/cmplx"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

const (
	windowSeconds = 0.06  // the nearest power of two frames is used
	hannBandwidth = 1.5   // bins over which the Hann window spreads a sine's power
	haloPower     = 0.004 // of the plain spectrum, shown around the sharp lines
	faintestPower = 1e-10 // a bin below this is not worth placing
)

// An analyser measures the power in each row of a column. A low partial would
// smear over many rows, so each bin's power is moved to the frequency that it
// really holds, found from a second transform under the window's slope. This
// is the frequency half of the reassignment method.
type analyser struct {
	rateHz        int
	plain, sloped *spectrum.Analyser // scaled so that a full-scale sine has magnitude 1
	rows          []float64
	rowBins       []float64 // the middle of each row, in bins
}

func newAnalyser(rateHz int, seconds float64) analyser {
	length := spectrum.SizeNear(seconds * float64(rateHz))
	slope := make([]float64, length)
	for i := range slope {
		slope[i] = 2 * math.Sin(2*math.Pi*float64(i)/float64(length)) / float64(length)
	}
	return analyser{rateHz: rateHz, plain: spectrum.New(spectrum.Hann(length, 4/float64(length))), sloped: spectrum.New(slope)}
}

// length is how many samples a column takes.
func (a *analyser) length() int { return len(a.plain.Window) }

func (a *analyser) power(bin int) float64 { return spectrum.Power(a.plain.Bins[bin]) }

// powers returns the rows from the bottom up, valid until the next call.
func (a *analyser) powers(samples []float32, count int) []float64 {
	binHz := float64(a.rateHz) / float64(a.length())
	if len(a.rows) != count {
		a.rows, a.rowBins = make([]float64, count), make([]float64, count)
		for row := range count {
			a.rowBins[row] = Frequency((float64(row)+0.5)/float64(count)) / binHz
		}
	}
	plain, sloped := a.plain.Analyse(samples, 0), a.sloped.Analyse(samples, 0)
	for row, bin := range a.rowBins {
		a.rows[row] = 0
		if below, part := math.Modf(bin); int(below)+1 < len(plain) {
			a.rows[row] = haloPower * (a.power(int(below))*(1-part) + a.power(int(below)+1)*part)
		}
	}
	for bin := range plain {
		power := a.power(bin)
		if power < faintestPower {
			continue
		}
		offset := imag(sloped[bin]*cmplx.Conj(plain[bin])) / power
		if row := Height((float64(bin)-offset)*binHz)*float64(count) - 0.5; row >= 0 && row < float64(count-1) {
			below, part := math.Modf(row)
			a.rows[int(below)] += (1 - part) * power / hannBandwidth
			a.rows[int(below)+1] += part * power / hannBandwidth
		}
	}
	return a.rows
}
