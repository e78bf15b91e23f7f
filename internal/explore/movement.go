package explore

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
)

const (
	// heardPartials is the most partials that are followed, spread over all of them.
	heardPartials = 32
	// longestLag is the longest near-repeat that is looked for, in ticks.
	longestLag = 32
	// phraseTicks is how many ticks must repeat exactly for a loop of any length.
	phraseTicks = 16
	// rememberedPhrases bounds the memory of a long run, and so the longest loop found.
	rememberedPhrases = 1 << 16
)

// movementMeter follows the pitches of the partials from tick to tick.
type movementMeter struct {
	history  [longestLag + 1][heardPartials]float32 // cents, by tick modulo its length
	partials int
	ticks    int

	prints  [phraseTicks]uint64 // of the latest ticks
	phrases map[uint64]struct{}
	looped  bool

	// Sums over the window under way.
	heard          int
	centre, spread float64
	change         [longestLag]struct{ cents, ticks float64 } // by lag-1
}

func (l *movementMeter) add(tick *automaton.Tick) {
	pitches := l.pitchesOf(tick)
	var sum, squares float64
	var fingerprint uint64
	for _, cents := range pitches {
		sum += float64(cents)
		squares += float64(cents) * float64(cents)
		fingerprint = mix(fingerprint, uint64(math.Float32bits(cents)))
	}
	count := float64(len(pitches))
	l.centre += sum / count
	l.spread += math.Sqrt(max(squares/count-sum*sum/(count*count), 0))
	// Each lag but the first is sampled at every third tick, for speed.
	l.compare(pitches, 1)
	for lag := 2 + l.ticks%3; lag <= longestLag; lag += 3 {
		l.compare(pitches, lag)
	}
	l.remember(fingerprint)
	l.ticks++
	l.heard++
}

func mix(hash, value uint64) uint64 {
	hash = (hash ^ value) * 0x9e3779b97f4a7c15
	return hash ^ hash>>32
}

// pitchesOf stores a tick's pitches. Under the histogram mapping, where levels
// move and frequencies do not, they are the quantiles of the states' shares.
func (l *movementMeter) pitchesOf(tick *automaton.Tick) []float32 {
	l.partials = min(len(tick.Frequencies), heardPartials)
	pitches := l.history[l.ticks%len(l.history)][:l.partials]
	state, below := 0, 0.0
	for i := range pitches {
		index := i * len(tick.Frequencies) / len(pitches)
		if tick.ByState {
			for quantile := (float64(i) + 0.5) / float64(len(pitches)); state < tick.States-1 && below+tick.Shares[state] < quantile; state++ {
				below += tick.Shares[state]
			}
			index = state
		}
		pitches[i] = float32(centsOf(tick.Frequencies[index]))
	}
	return pitches
}

func centsOf(hz float64) float64 { return 1200 / math.Ln2 * math.Log(max(hz, 0.01)) }

func (l *movementMeter) compare(pitches []float32, lag int) {
	if lag > l.ticks {
		return
	}
	earlier := l.history[(l.ticks-lag)%len(l.history)][:len(pitches)]
	sum := 0.0
	for i, cents := range pitches {
		sum += math.Abs(float64(cents - earlier[i]))
	}
	l.change[lag-1].cents += sum / float64(len(pitches))
	l.change[lag-1].ticks++
}

// remember notes the phrase that ends with this tick, and whether it came before.
func (l *movementMeter) remember(fingerprint uint64) {
	l.prints[l.ticks%phraseTicks] = fingerprint
	var phrase uint64
	for age := range phraseTicks {
		phrase = mix(phrase, l.prints[(l.ticks+1+age)%phraseTicks])
	}
	if l.phrases == nil || len(l.phrases) == rememberedPhrases {
		l.phrases = make(map[uint64]struct{}, screenTicks)
	}
	if _, known := l.phrases[phrase]; known {
		l.looped = true
	}
	l.phrases[phrase] = struct{}{}
}

// endWindow returns the movement since the last call.
func (l *movementMeter) endWindow() recipe.Movement {
	m := recipe.Movement{Centre: l.centre / float64(l.heard), Spread: l.spread / float64(l.heard), Novelty: math.Inf(1)}
	for i, change := range l.change {
		if change.ticks > 0 {
			m.Novelty = min(m.Novelty, change.cents/change.ticks)
		}
		if i == 0 {
			m.Motion = change.cents / change.ticks
		}
	}
	l.heard, l.centre, l.spread = 0, 0, 0
	clear(l.change[:])
	return m
}
