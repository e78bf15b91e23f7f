// Package plot draws a render as a picture: its spectrogram with labelled axes,
// beside snapshots of the grid.
package plot

import (
	"image"
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/format/palette"
)

const (
	columns, rows = 1100, 620 // pixels
	lowestHz      = 30
	highestHz     = 20000
	rangeDB       = 60

	// windowsPerColumn bounds the work for a column: a long sound is sampled.
	windowsPerColumn = 3
	// lanes keeps neighbouring channels apart, so that opposite phases do not cancel.
	lanes = 2

	// A long window separates low partials and a short one keeps high grains
	// sharp in time. The picture fades from one to the other between two pitches.
	longWindowSeconds      = 0.085
	shortWindowShare       = 4
	blendFromHz, blendToHz = 700, 2800
	minWindow, maxWindow   = 256, 16384
)

// Spectrogram gathers the spectrum of a sound as it is rendered. Its memory is
// constant and its work bounded, whatever the length.
type Spectrogram struct {
	rate        int
	frames      int64
	low, high   float64 // Hz at the bottom and top edges
	windows     int     // per column
	long, short *rowAnalyser

	recent   [lanes][]float32 // rings of one long window, indexed by frame, and stored twice over
	lanes    int              // in use
	position int64            // frames added
	analyzed int              // windows
	power    []float32        // by column, then by row from the bottom; 1 is a full-scale sine
}

// NewSpectrogram prepares for a sound of the given length.
func NewSpectrogram(rate int, frames int64) *Spectrogram {
	rate, frames = max(rate, 1), max(frames, 0)
	size := max(minWindow, min(spectrum.SizeNear(longWindowSeconds*float64(rate)), maxWindow))
	s := &Spectrogram{
		rate: rate, frames: frames, high: min(highestHz, float64(rate)/2),
		windows: int(min(1+frames/columns/int64(size/2), windowsPerColumn)),
		power:   make([]float32, columns*rows),
	}
	s.low = min(lowestHz, s.high/16)
	shortShare := func(hz float64) float64 {
		return max(0, min(1, math.Log(hz/blendFromHz)/math.Log(blendToHz/blendFromHz)))
	}
	s.short = s.newRowAnalyser(size/shortWindowShare, shortShare)
	s.long = s.newRowAnalyser(size, func(hz float64) float64 { return 1 - shortShare(hz) })
	for lane := range s.recent {
		s.recent[lane] = make([]float32, 2*size)
	}
	return s
}

// Add takes the next block: one slice per channel, all of one length.
func (s *Spectrogram) Add(block [][]float32) {
	if len(block) == 0 {
		return
	}
	s.lanes = min(len(block), lanes)
	s.advance(block, int64(len(block[0])))
	if s.position >= s.frames { // the last windows reach past the end
		s.advance(nil, int64(len(s.long.Window)))
	}
}

// advance consumes count frames of block, or of silence if it is nil.
func (s *Spectrogram) advance(block [][]float32, count int64) {
	size, start := int64(len(s.long.Window)), s.position
	for total := columns * s.windows; s.analyzed < total; s.analyzed++ {
		centre := int64((float64(s.analyzed) + 0.5) / float64(total) * float64(s.frames))
		end := centre + size/2
		for frame := max(s.position, end-size); frame < min(end, start+count); frame++ {
			var sums [lanes]float32
			for channel, samples := range block {
				sums[channel%lanes] += samples[frame-start]
			}
			for lane, sum := range sums {
				s.recent[lane][frame&(size-1)], s.recent[lane][size+frame&(size-1)] = sum, sum
			}
		}
		if end > start+count {
			break
		}
		s.position = end
		column := s.power[s.analyzed/s.windows*rows:][:rows]
		for _, ring := range s.recent[:s.lanes] {
			s.long.add(column, ring, centre, 1/float64(s.windows*s.lanes))
			s.short.add(column, ring, centre, 1/float64(s.windows*s.lanes))
		}
	}
	s.position = start + count
}

// hertz returns the frequency at a height in rows above the bottom edge.
func (s *Spectrogram) hertz(height float64) float64 {
	return s.low * math.Pow(s.high/s.low, height/rows)
}

// height is the inverse of hertz.
func (s *Spectrogram) height(hz float64) float64 {
	return rows * math.Log(hz/s.low) / math.Log(s.high/s.low)
}

// topDB is the level of the brightest colour: the loudest point, rounded up to 5 dB.
func (s *Spectrogram) topDB() float64 {
	loudest := float32(1e-6)
	for _, power := range s.power {
		if power > loudest && power <= math.MaxFloat32 {
			loudest = power
		}
	}
	return 5 * math.Ceil(2*math.Log10(float64(loudest)))
}

// Image returns the bare spectrogram, without axes.
func (s *Spectrogram) Image() *image.Paletted {
	colors, _ := palette.Named(palette.Ember)
	picture := image.NewPaletted(image.Rect(0, 0, columns, rows), palette.Indexed(colors))
	floor := float32(math.Pow(10, (s.topDB()-rangeDB)/10))
	for i, power := range s.power {
		if power > floor {
			level := 10 * math.Log10(float64(power/floor)) / rangeDB
			picture.SetColorIndex(i/rows, rows-1-i%rows, uint8(255*min(level, 1)))
		}
	}
	return picture
}

// rowAnalyser turns one Hann window of sound into rows.
type rowAnalyser struct {
	*spectrum.Analyser
	edges      [rows + 1]float64 // of each row, in bins
	rowWeights [rows]float64
}

func (s *Spectrogram) newRowAnalyser(size int, weight func(hz float64) float64) *rowAnalyser {
	a := &rowAnalyser{Analyser: spectrum.New(spectrum.Hann(size, 4/float64(size)))}
	for row := range a.edges {
		a.edges[row] = s.hertz(float64(row)) * float64(size) / float64(s.rate)
	}
	for row := range a.rowWeights {
		a.rowWeights[row] = weight(s.hertz(float64(row) + 0.5))
	}
	return a
}

func (a *rowAnalyser) add(column, ring []float32, centre int64, weight float64) {
	a.Analyse(ring, int((centre-int64(len(a.Window)/2))&int64(len(ring)/2-1)))
	for row, rowWeight := range a.rowWeights {
		if rowWeight > 0 {
			column[row] += float32(weight * rowWeight * a.peak(a.edges[row], a.edges[row+1]))
		}
	}
}

// peak returns the highest power between two places in the spectrum. Between
// bins it interpolates fourth roots, which is almost as smooth as decibels and cheaper.
func (a *rowAnalyser) peak(from, to float64) float64 {
	middle, fraction := math.Modf((from + to) / 2)
	peak := a.power(int(middle))
	if to-from < 1 {
		below, above := math.Sqrt(math.Sqrt(peak)), math.Sqrt(math.Sqrt(a.power(int(middle)+1)))
		root := below + fraction*(above-below)
		peak = root * root * root * root
	}
	for bin := int(math.Ceil(from)); float64(bin) <= to; bin++ {
		peak = max(peak, a.power(bin))
	}
	return peak
}

func (a *rowAnalyser) power(bin int) float64 {
	return spectrum.Power(a.Bins[min(bin, len(a.Bins)-1)])
}
