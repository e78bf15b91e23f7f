package vocoder

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	// A Clean has windowCount windows, each twice as long as the last. The longest lasts about longestSeconds.
	windowCount    = 4
	longestSeconds = 0.093
	// A guide keeps spareSections more than its source holds.
	spareSections = 8
	// none stands for no attack.
	none = math.MinInt64
)

// windowSet is the transforms of a Clean, shortest first.
type windowSet [windowCount]*transform

func longestWindow(rate float64) int {
	return max(1<<int(max(0, math.Round(math.Log2(longestSeconds*rate)))), fft.MinSingle<<(windowCount-1))
}

func newWindowSet(rate float64) (windows windowSet) {
	for i := range windows {
		windows[i] = newTransform(longestWindow(rate) >> (windowCount - 1 - i))
	}
	return windows
}

// guide knows where a source's attacks and textures are, and which window suits each part of it.
// It works through the source once, in sections of half the longest window.
type guide struct {
	source        *Source
	sectionFrames int64
	sections      []section // a ring
	// Attacks are known for the sections before searched, colours for those before measured, and windows for those before chosen.
	searched, measured, chosen int64
	fadesOut                   bool    // a recording dies away before its end
	survey                     *survey // nil once a recording is finished
}

type section struct {
	attack       int64 // its frame in the source, or none
	followsPause bool  // the sound was dying away before the attack
	window       uint8 // an index into a windowSet
	holdsTone    bool
	colour       colour
}

// survey is what a guide needs while it works.
type survey struct {
	windows  windowSet
	spectrum []fft.Split
	power    []float32
	attacks  attackDetector
	latest   int64 // attack
	strength float32

	// weights has the share of each bin in the spread, for each window.
	weights [windowCount][]float32
	// spreads is that of the last three sections under each window, oldest first.
	spreads  [3][windowCount]float32
	peakAges []uint8 // see holdsTone
}

func newGuide(source *Source, capacity int) *guide {
	s := &survey{windows: newWindowSet(source.rate), latest: none}
	longest := s.windows[windowCount-1]
	s.spectrum, s.power = makeSpectra(1, longest.bins), make([]float32, longest.bins)
	s.peakAges = make([]uint8, longest.bins)
	s.attacks = newAttackDetector(s.windows[0], source.rate)
	for i, t := range s.windows {
		s.weights[i] = spreadWeights(t, source.rate)
	}
	g := &guide{source: source, sectionFrames: int64(longest.size / 2), survey: s}
	g.sections = make([]section, int64(capacity)/g.sectionFrames+spareSections)
	if !source.live {
		g.noteAttack(0, 0) // a recording may begin with one, and nothing is lost if it does not
	}
	return g
}

func (g *guide) section(index int64) *section { return &g.sections[index%int64(len(g.sections))] }

// finish works through a whole recording.
func (g *guide) finish() {
	g.extend(g.source.frames + 3*g.sectionFrames)
	g.fadesOut, g.survey = g.diesAwayBefore(g.source.frames), nil
}

// extend works through the source as far as its first frames allow.
func (g *guide) extend(frames int64) {
	s := g.survey
	for s.attacks.needs() <= frames {
		if frame, strength := s.attacks.step(g.source, s.spectrum, s.power); frame != none {
			g.noteAttack(frame, strength)
		}
	}
	g.searchUpTo(frames / g.sectionFrames)
	for (2*g.measured+3)*g.sectionFrames/2 <= frames {
		g.measureSection()
	}
}

func (g *guide) searchUpTo(index int64) {
	for ; g.searched <= index; g.searched++ {
		g.section(g.searched).attack = none
	}
}

// noteAttack keeps attacks a section apart, so that the second longest window
// fits between them. Of two that are closer, the first stays unless it is much the weaker.
func (g *guide) noteAttack(frame int64, strength float32) {
	s := g.survey
	if !g.source.live && frame > max(0, g.source.frames-g.sectionFrames/8) {
		return // the click of a recording that is cut off
	}
	if s.latest != none && frame-s.latest < g.sectionFrames {
		isStronger := strength >= 2*s.strength
		if s.latest == 0 { // the start was only a guess, and yields to an attack that clearly comes later
			isStronger = frame >= g.sectionFrames/8
		}
		if !isStronger {
			return
		}
		g.section(s.latest / g.sectionFrames).attack = none
	}
	g.searchUpTo(frame / g.sectionFrames)
	g.section(frame/g.sectionFrames).attack, s.latest, s.strength = frame, frame, strength
	g.section(frame / g.sectionFrames).followsPause = g.diesAwayBefore(frame)
}

// diesAwayBefore reports whether the last 23 ms or so before a frame are 6 dB weaker than the twice as many before them.
func (g *guide) diesAwayBefore(frame int64) bool {
	samples := g.survey.windows[windowCount-3].samples
	var energies [3]float32 // latest first
	for i := range energies {
		for channel := range g.source.channels {
			g.source.sound.Read(samples, channel, frame-int64((i+1)*len(samples)))
			for _, sample := range samples {
				energies[i] += float32(sample * sample)
			}
		}
	}
	return 8*energies[0] < energies[1]+energies[2]
}

// followsPause reports whether the sound dies away before an attack, or before the end of a recording.
func (g *guide) followsPause(attack int64) bool {
	if attack == g.source.frames {
		return g.fadesOut
	}
	return g.section(attack / g.sectionFrames).followsPause
}

// attackIn returns the first or the last attack from one frame up to another, or none.
func (g *guide) attackIn(from, to int64, last bool) int64 {
	found := int64(none)
	first := max(from/g.sectionFrames, g.searched-int64(len(g.sections)), 0)
	for index := first; index <= min(to/g.sectionFrames, g.searched-1); index++ {
		if attack := g.section(index).attack; attack >= from && attack < to {
			if found = attack; !last {
				break
			}
		}
	}
	return found
}

// windowAt returns the window that suits a position, or the latest choice if there is none for it yet.
func (g *guide) windowAt(position int64) int {
	if g.chosen == 0 {
		return windowCount - 1
	}
	return int(g.section(max(0, min(position/g.sectionFrames, g.chosen-1))).window)
}
