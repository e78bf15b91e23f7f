package vocoder

import (
	"math"
	"math/rand/v2"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

// Smooth keeps the magnitudes of a long window and draws its phases at random, as Nasca Octavian
// Paul's Paulstretch does. Nothing repeats, at any factor or in a freeze, and attacks become swells.
type Smooth struct {
	transform *transform
	spectrum  fft.Split
	output    overlapAdd
	source    *Source
	course    Course
	random    rand.PCG
}

// NewSmooth returns a stretcher for sources of up to so many channels, with a window of about so many frames.
func NewSmooth(channels, windowFrames int) *Smooth {
	t := newTransform(max(windowFrames&^(overlap*fft.Alignment-1), blocksPerWindow*fft.Alignment))
	s := &Smooth{transform: t, spectrum: fft.MakeSplit(t.bins), output: newOverlapAdd(channels, t.size)}
	// Random phases also spread the sound over the silence around the window.
	for i := range t.analysis {
		t.analysis[i] *= float32(math.Sqrt(float64(t.size) / float64(t.length)))
	}
	phaseTable()
	return s
}

// Start implements Stretcher.
func (s *Smooth) Start(source *Source, seed uint64) {
	s.source = source
	s.random.Seed(seed, 0)
	s.output.restart(source.channels)
}

// Lookahead implements Stretcher.
func (s *Smooth) Lookahead() int { return s.output.lookahead() }

// Lag implements Stretcher. A window is never placed past the end, and that is all it needs.
func (s *Smooth) Lag(float64) int { return 0 }

// Next implements Stretcher.
func (s *Smooth) Next(course Course) [][]float32 {
	// Going round ahead of the head would bring the start into the last half window of a sound that is played once.
	course.Loops = false
	s.course = course
	return s.output.next(s.addWindow)
}

func (s *Smooth) addWindow() {
	t, position := s.transform, int64(s.course.at(s.output.centre))
	if s.source.live {
		position = min(position, s.source.frames-int64(t.length/2))
	}
	first := s.random
	for channel := range s.source.channels {
		s.random = first // the same phases for each
		bins := t.analyse(s.spectrum, s.source.sound, channel, position)
		for from := 0; from < t.bins; from += phaseRun {
			run := bins.Slice(from, min(from+phaseRun, t.bins))
			loops.multiply(run, run, randomPhases(&s.random))
		}
		s.output.add(t, channel, bins)
	}
	s.output.advance(t)
}
