package vocoder

import (
	"math/rand/v2"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	// Below ringingPace, steady phases make noise ring. Above it random ones would only roughen the sound.
	ringingPace = 2.0 / 3
	// attackGrowth is how many times its power a peak must gain to belong to an attack.
	attackGrowth = 2
)

// Clean is a phase vocoder that treats tones, attacks and noise each in its own way.
//
//   - A tone's phase goes on from the last window as it did in the source, and the bins around
//     its peak turn with it, as in Laroche and Dolson's identity phase locking.
//   - An attack passes unstretched, with the source's own phases. Tones that ring through it keep theirs.
//   - Noise among tones, or noise that changes, gets random phases, the more the longer it is
//     held. With steady ones it would ring.
//   - Steady noise, such as rain, is made longer from unstretched pieces of itself.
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
	// isTurned is false for as long as the output is the source itself.
	isTurned bool
	// quiet is the power of each bin's peak before the attack quietBefore, which is being crossed.
	quiet       []float32
	quietBefore int64
}

// NewClean returns a stretcher for prepared sources that suit a workspace.
func NewClean(w *Workspace) *Clean {
	longest, channels := w.longest(), len(w.analyses[0].spectra)
	return &Clean{
		Workspace: w, output: newOverlapAdd(channels, longest.size),
		written: makeSpectra(channels, longest.bins), quiet: make([]float32, longest.bins),
	}
}

// Start implements Stretcher.
func (c *Clean) Start(source *Source, seed uint64) {
	c.source, c.last, c.isTurned, c.quietBefore = source, placement{attack: none}, false, none
	c.random.Seed(seed, 0)
	c.timing.restart(source, c.grid, seed)
	c.output.restart(source.channels)
}

// Lookahead implements Stretcher.
func (c *Clean) Lookahead() int { return c.output.lookahead() }

// Lag implements Stretcher. An attack must be found before any window reaches it,
// and its last window must have been recorded when it is needed.
func (c *Clean) Lag(pace float64) int {
	longest := int64(c.longest().size)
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
	isNoisy := p.attack == none && c.course.Pace < ringingPace
	c.isTurned = c.isTurned || isNoisy || !isFirst && p.position != c.last.position+c.windows[c.last.window].hop()
	switch {
	case p.position >= c.source.frames+int64(t.size/2): // past the end, and silent
		c.output.advance(t)
		return
	case p.pieceGain > 0:
		c.addUnturned(p, p.pieceGain)
	case c.isTurned:
		c.addTurned(p, isFirst, isNoisy)
	default:
		c.addUnturned(p, 1)
	}
	c.output.advance(t)
	c.last = p
}

// addUnturned adds a window with the source's own phases.
func (c *Clean) addUnturned(p placement, gain float32) {
	t := c.windows[p.window]
	for channel, spectrum := range c.analyse(c.source, t, p.position).spectra[:c.source.channels] {
		written := c.written[channel].Slice(0, t.bins)
		loops.scale(written.Re, spectrum.Re, gain)
		loops.scale(written.Im, spectrum.Im, gain)
		c.output.add(t, channel, written)
	}
}

// addTurned adds a window whose phases go on from the last one's.
func (c *Clean) addTurned(p placement, isFirst, isNoisy bool) {
	t, source := c.windows[p.window], c.source
	if p.attack == 0 && c.course.Loops && !source.live { // so a seamless loop has no gap
		source = source.looped
	}
	if c.turns.Clear(); !isFirst {
		c.findTurns(source, p)
	}
	bringsPeaks := p.attack != none && p.attack != c.source.frames
	if bringsPeaks && p.attack != c.quietBefore {
		copy(c.quiet, c.peaksOf(c.analyse(source, t, p.attack-int64(t.size/2))))
	}
	a, turns := c.analyse(source, t, p.position), c.turns.Slice(1, 1+t.bins)
	c.lock(c.turns, a)
	if c.quietBefore = none; bringsPeaks {
		loops.resetGrowing(turns, c.peaksOf(a), c.quiet)
		c.quietBefore = p.attack
	}
	if loops.normalise(turns); isNoisy {
		c.mixInNoise(turns, a)
	}
	for channel, spectrum := range a.spectra[:c.source.channels] {
		sounded := c.written[channel].Slice(0, t.bins)
		if loops.multiply(sounded, spectrum, turns); isNoisy {
			sounded = c.scratch.Slice(0, t.bins)
			loops.multiply(sounded, spectrum, c.mixed)
		}
		c.output.add(t, channel, sounded)
	}
}

// mixInNoise sets mixed to the turns, with a share of random ones in the bins that hold noise.
func (c *Clean) mixInNoise(turns fft.Split, a *analysis) {
	peaks, floors, amount := c.peaksOf(a), c.floorsOf(a), float32(1-c.course.Pace/ringingPace)
	for from := 0; from < len(peaks); from += phaseRun {
		to := min(from+phaseRun, len(peaks))
		loops.mixNoise(c.mixed.Slice(from, to), turns.Slice(from, to), randomPhases(&c.random), peaks[from:], floors[from/lanes:], amount)
	}
}

// findTurns finds the angle that takes each bin of the source, a hop before a new window, to the last
// window of the output. The new window continues the output if it is turned by the same angles.
func (c *Clean) findTurns(source *Source, p placement) {
	last := c.windows[c.last.window]
	before := c.analyse(source, last, p.position-last.hop())
	for channel, written := range c.written[:c.source.channels] {
		loops.addCross(c.turns.Slice(1, 1+last.bins), written, before.spectra[channel])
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
