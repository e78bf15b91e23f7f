package spectrogram

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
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
	rateHz       int
	fft          *fourier.FFT
	taper, slope []float64 // scaled so that a full-scale sine has magnitude 1
	tapered      []float64
	plain        []complex128
	sloped       []complex128
	rows         []float64
	rowBins      []float64 // the middle of each row, in bins
}

func newAnalyser(rateHz int, seconds float64) analyser {
	length := 1 << int(math.Round(math.Log2(seconds*float64(rateHz))))
	a := analyser{
		rateHz: rateHz, fft: fourier.NewFFT(length),
		taper: make([]float64, length), slope: make([]float64, length), tapered: make([]float64, length),
		plain: make([]complex128, length/2+1), sloped: make([]complex128, length/2+1),
	}
	for i := range length {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(length))
		a.taper[i], a.slope[i] = 2*(1-cos)/float64(length), 2*sin/float64(length)
	}
	return a
}

// length is how many samples a column takes.
func (a *analyser) length() int { return len(a.taper) }

func (a *analyser) transform(spectrum []complex128, samples []float32, window []float64) {
	for i, weight := range window {
		a.tapered[i] = weight * float64(samples[i])
	}
	a.fft.Coefficients(spectrum, a.tapered)
}

func (a *analyser) power(bin int) float64 { return real(a.plain[bin] * cmplx.Conj(a.plain[bin])) }

// powers returns the rows from the bottom up, valid until the next call.
func (a *analyser) powers(samples []float32, count int) []float64 {
	binHz := float64(a.rateHz) / float64(a.length())
	if len(a.rows) != count {
		a.rows, a.rowBins = make([]float64, count), make([]float64, count)
		for row := range count {
			a.rowBins[row] = Frequency((float64(row)+0.5)/float64(count)) / binHz
		}
	}
	a.transform(a.plain, samples, a.taper)
	a.transform(a.sloped, samples, a.slope)
	for row, bin := range a.rowBins {
		a.rows[row] = 0
		if below, part := math.Modf(bin); int(below)+1 < len(a.plain) {
			a.rows[row] = haloPower * (a.power(int(below))*(1-part) + a.power(int(below)+1)*part)
		}
	}
	for bin := range a.plain {
		power := a.power(bin)
		if power < faintestPower {
			continue
		}
		offset := imag(a.sloped[bin]*cmplx.Conj(a.plain[bin])) / power
		if row := Height((float64(bin)-offset)*binHz)*float64(count) - 0.5; row >= 0 && row < float64(count-1) {
			below, part := math.Modf(row)
			a.rows[int(below)] += (1 - part) * power / hannBandwidth
			a.rows[int(below)+1] += part * power / hannBandwidth
		}
	}
	return a.rows
}
