package vocoder

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	// A peak is noise if it stands less than noiseProminence times above the geometric mean of
	// the bins around it, and a tone from noiseProminence × (1 + 1/noiseMargin) times.
	noiseProminence = 6
	noiseMargin     = 1
	// floorReach is how many vectors of bins to each side make that mean.
	floorReach = 2
)

// Workspace is what the Cleans of one goroutine share: their transforms, and the spectra that they last took.
type Workspace struct {
	windows windowSet
	// grid is the frames between the positions at which windows may lie.
	grid     int64
	analyses []analysis // a cache, by position

	// spare and turns have a silent bin before the first and after the last, as an analysis's power has.
	spare, turns   fft.Split
	mixed, scratch fft.Split
	sums           []uint32
}

// NewWorkspace returns a workspace for sources at a rate, with up to so many channels.
func NewWorkspace(rate float64, channels int) *Workspace { return newWorkspace(rate, channels, 16) }

// NewCrowdWorkspace is NewWorkspace for many stretchers of the same short sounds. It puts windows on
// a grid of about 3 ms, so that they can use each other's spectra. An attack may move by half of that.
func NewCrowdWorkspace(rate float64, channels int) *Workspace {
	w := newWorkspace(rate, channels, 256)
	w.grid = w.windows[0].hop()
	return w
}

func newWorkspace(rate float64, channels, cached int) *Workspace {
	w := &Workspace{windows: newWindowSet(rate), grid: 1, analyses: make([]analysis, cached)}
	bins := w.longest().bins
	for i := range w.analyses {
		w.analyses[i] = analysis{
			spectra: makeSpectra(channels, bins), power: make([]float32, bins+2), peaks: make([]float32, bins+2), floors: make([]float32, bins/lanes),
		}
	}
	w.spare, w.turns, w.mixed, w.scratch = fft.MakeSplit(bins+2), fft.MakeSplit(bins+2), fft.MakeSplit(bins), fft.MakeSplit(bins)
	w.sums = make([]uint32, bins/lanes)
	phaseTable()
	return w
}

func (w *Workspace) longest() *transform { return w.windows[windowCount-1] }

// analysis is one window of a source. All but its spectra are found only when they are needed.
type analysis struct {
	source    *Source
	transform *transform
	position  int64
	spectra   []fft.Split

	// power sums the channels. It has a silent bin before the first and after the last, and so has peaks.
	power  []float32
	peaks  []float32 // the power of the peak that each bin belongs to
	floors []float32 // for each vector of bins, the level against which its peaks are judged

	hasPower, hasPeaks, hasFloors bool
}

// analyse returns a window of a source, which is valid until the next call.
func (w *Workspace) analyse(source *Source, t *transform, position int64) *analysis {
	place := position / w.windows[0].hop()
	if !source.live { // its length sets it apart from other recordings
		place += source.frames
	}
	a := &w.analyses[uint64(place)%uint64(len(w.analyses))]
	if a.source == source && a.transform == t && a.position == position {
		return a
	}
	a.source, a.transform, a.position = source, t, position
	a.hasPower, a.hasPeaks, a.hasFloors = false, false, false
	for channel := range source.channels {
		t.analyse(a.spectra[channel], source.sound, channel, position)
	}
	return a
}

func (a *analysis) findPower() []float32 {
	if bins := a.transform.bins; !a.hasPower {
		clear(a.power[:bins+2])
		for _, spectrum := range a.spectra[:a.source.channels] {
			loops.addPower(a.power[1:1+bins], spectrum)
		}
		a.hasPower = true
	}
	return a.power
}

// lock gives each bin within two of a peak the value at that peak. values has a spare place at each end.
func (w *Workspace) lock(values fft.Split, a *analysis) {
	power, bins := a.findPower(), a.transform.bins
	loops.climb(w.spare.Slice(1, 1+bins), values, power)
	loops.climb(values.Slice(1, 1+bins), w.spare, power)
}

// peaksOf returns the power of the peak that each bin belongs to.
func (w *Workspace) peaksOf(a *analysis) []float32 {
	if !a.hasPeaks {
		copy(a.peaks, a.findPower()[:a.transform.bins+2])
		w.lock(fft.Split{Re: a.peaks, Im: a.peaks}, a) // the kernel moves two values at once
		a.hasPeaks = true
	}
	return a.peaks[1 : 1+a.transform.bins]
}

// floorsOf returns the level against which mixNoise judges the peaks of each vector of bins.
func (w *Workspace) floorsOf(a *analysis) []float32 {
	if a.hasFloors {
		return a.floors
	}
	t := a.transform
	sums := w.sums[:t.size/2/lanes]
	count := min(2*floorReach+1, len(sums))
	loops.sumBits(a.findPower()[1:1+t.size/2], sums)
	for i := range t.bins / lanes {
		var total uint32
		for _, sum := range sums[max(0, min(i-floorReach, len(sums)-count)):][:count] {
			total += sum
		}
		// sumBits divided each of 8 values by 64.
		a.floors[i] = math.Float32frombits(total/uint32(count)*8) * (noiseProminence * (1 + noiseMargin))
	}
	a.hasFloors = true
	return a.floors
}
