package vocoder

import (
	"math"
	"math/rand/v2"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	// lockReach is how many bins to each side of a peak turn with it.
	lockReach = 2
	// A peak is noise if it stands less than noiseProminence times above the geometric mean of
	// the bins around it, and a tone from noiseProminence × (1 + 1/noiseMargin) times.
	noiseProminence = 6
	noiseMargin     = 1
	// Below ringingPace, steady phases make noise ring. Above it random ones would only roughen the sound.
	ringingPace = 0.5
	// floorReach is how many vectors of bins to each side make that mean.
	floorReach = 2
	// attackGrowth is how many times its power a peak must gain to belong to an attack.
	attackGrowth = 2
)

// Clean is a phase vocoder that treats tones, attacks and noise each in its own way.
//
//   - A tone's phase goes on from the last window as it did in the source, and the bins around
//     its peak turn with it, as in Laroche and Dolson's identity phase locking.
//   - An attack passes unstretched, with the source's own phases. Tones that ring through it keep theirs.
//   - Noise gets random phases, the more the longer it is held. With steady ones it would ring.
//
// The window's length follows the sound. At a pace of 1 the output is the source.
type Clean struct {
	*Workspace
	source *Source
	course Course
	timing timing
	output overlapAdd
	random rand.PCG

	// The last window and its spectra, without their random part.
	last    placement
	written []fft.Split
	// quiet is the power of each bin's peak before the attack that is being crossed.
	quiet []float32
}

// Workspace is the memory that a Clean needs only during a call, so those on one goroutine may share it.
type Workspace struct {
	windows windowSet
	spectra []fft.Split
	// These have a silent bin before the first and after the last, which climb reads.
	power, peaks, spare []float32
	turns               fft.Split

	mixed, scratch fft.Split
	sums           []uint32
	floors         []float32
}

// NewWorkspace returns a workspace for sources at a rate, with up to so many channels.
func NewWorkspace(rate float64, channels int) *Workspace {
	w := &Workspace{windows: newWindowSet(rate)}
	bins := w.windows[windowCount-1].bins
	w.spectra, w.turns, w.mixed, w.scratch = makeSpectra(channels, bins), fft.MakeSplit(bins+2), fft.MakeSplit(bins), fft.MakeSplit(bins)
	w.power, w.peaks, w.spare = make([]float32, bins+2), make([]float32, bins+2), make([]float32, bins+2)
	w.sums, w.floors = make([]uint32, bins/lanes), make([]float32, bins/lanes)
	phaseTable()
	return w
}

// NewClean returns a stretcher for prepared sources that suit a workspace.
func NewClean(w *Workspace) *Clean {
	longest := w.windows[windowCount-1]
	return &Clean{
		Workspace: w, output: newOverlapAdd(len(w.spectra), longest.size, longest.size/8),
		written: makeSpectra(len(w.spectra), longest.bins), quiet: make([]float32, longest.bins),
	}
}

// Start implements Stretcher.
func (c *Clean) Start(source *Source, seed uint64) {
	c.source, c.last = source, placement{attack: none}
	c.random.Seed(seed, 0)
	c.timing.restart(source)
	c.output.restart(source.channels)
}

// Lookahead implements Stretcher.
func (c *Clean) Lookahead() int { return c.windows[windowCount-1].size * 5 / 8 }

// Lag implements Stretcher. An attack must be found before any window reaches it,
// and its last window must have been recorded when it is needed.
func (c *Clean) Lag(pace float64) int {
	longest := int64(c.windows[windowCount-1].size)
	found := pace*float64(longest/2) + float64(longest/6)
	recorded := float64(roomFor(longest)) - pace*float64(clearance(longest))
	return int(pace*float64(c.Lookahead()) + max(found, recorded))
}

// Next implements Stretcher.
func (c *Clean) Next(course Course) [][]float32 {
	c.course = course
	return c.output.next(c.addWindow)
}

func (c *Clean) addWindow() {
	isFirst := !c.timing.started
	p := c.timing.place(&c.course, c.output.centre)
	t := c.windows[p.window]
	turns := c.turns.Slice(1, 1+t.bins)
	c.turns.Clear()
	if !isFirst {
		c.findTurns(p)
	}
	if p.attack != none && p.attack != c.last.attack {
		c.findPeaks(t, p.attack-int64(t.size/2))
		copy(c.quiet, c.peaks[1:1+t.bins])
	}
	c.findPeaks(t, p.position)
	c.lock(c.turns.Re, t)
	c.lock(c.turns.Im, t)
	amount := float32(max(0, 1-c.course.Pace/ringingPace))
	if p.attack != none {
		amount = 0
		c.resetGrowing(turns)
	}
	c.findFloors(t)
	for from := 0; from < t.bins; from += phaseRun {
		to := min(from+phaseRun, t.bins)
		loops.rotations(turns.Slice(from, to), c.mixed.Slice(from, to), randomPhases(&c.random), c.peaks[1+from:], c.floors[from/lanes:], amount)
	}
	for channel, spectrum := range c.spectra[:c.source.channels] {
		loops.multiply(c.written[channel].Slice(0, t.bins), spectrum, turns)
		loops.multiply(spectrum.Slice(0, t.bins), spectrum, c.mixed)
		c.output.add(t, channel, spectrum)
	}
	c.output.advance(t)
	c.last = p
}

// findTurns finds the angle that takes each bin of the source, a hop before a new window, to the last
// window of the output. The new window continues the output if it is turned by the same angles.
func (c *Clean) findTurns(p placement) {
	last := c.windows[c.last.window]
	for channel, written := range c.written[:c.source.channels] {
		loops.addCross(c.turns.Slice(1, 1+last.bins), written, last.analyse(c.scratch, c.source.sound, channel, p.position-last.hop()))
	}
	for _, part := range [2][]float32{c.turns.Re[1:], c.turns.Im[1:]} {
		for window := c.last.window; window < p.window; window++ {
			doubleBins(part[:c.windows[window+1].size/2+1])
		}
		for window := c.last.window; window > p.window; window-- {
			halveBins(part[:c.windows[window].size/2+1])
		}
	}
}

// doubleBins spreads the first half of bins over all of them.
func doubleBins(bins []float32) {
	for k := len(bins) - 1; k > 0; k-- {
		bins[k] = (bins[k/2] + bins[(k+1)/2]) / 2
	}
}

// halveBins gathers bins into their first half, and clears the rest.
func halveBins(bins []float32) {
	half := len(bins) / 2
	for k := 1; k < half; k++ {
		bins[k] = bins[2*k] + (bins[2*k-1]+bins[2*k+1])/2
	}
	bins[half] = bins[2*half]
	clear(bins[half+1:])
}

// findPeaks analyses the source, and finds the power of each bin and of the peak that it belongs to.
func (c *Clean) findPeaks(t *transform, position int64) {
	t.measure(c.power[1:t.bins+2], c.spectra, c.source, position)
	copy(c.peaks, c.power[:t.bins+2])
	c.lock(c.peaks, t)
}

// lock gives each bin the value at its peak.
func (c *Clean) lock(values []float32, t *transform) {
	for range lockReach / 2 {
		loops.climb(c.spare[1:1+t.bins], values, c.power)
		loops.climb(values[1:1+t.bins], c.spare, c.power)
	}
}

// resetGrowing gives the source's own phases to the peaks that an attack brings.
func (c *Clean) resetGrowing(turns fft.Split) {
	for k, peak := range c.peaks[1 : 1+len(turns.Re)] {
		if peak > attackGrowth*c.quiet[k] {
			turns.Re[k], turns.Im[k] = 1, 0
		}
	}
}

// findFloors sets the floor of each vector of bins: the level against which rotations judges a peak.
func (c *Clean) findFloors(t *transform) {
	const count = 2*floorReach + 1
	sums := c.sums[:t.size/2/lanes]
	loops.sumBits(c.power[1:1+t.size/2], sums)
	for i := range t.bins / lanes {
		var total uint32
		around := sums[max(0, min(i-floorReach, len(sums)-count)):]
		around = around[:min(count, len(around))]
		for _, sum := range around {
			total += sum
		}
		c.floors[i] = math.Float32frombits(total/uint32(len(around))<<3) * (noiseProminence * (1 + noiseMargin))
	}
}
