package engine

// unity is a gain of 1 in fixed point, in which a running sum is exact.
const unity = 1 << 30

const (
	holdSeconds    = 0.025 // half a period of 20 Hz, so that low tones are not bent
	releaseSeconds = 0.1
)

// gainReduction turns the gain that each frame needs into a smooth one. The
// least need of the recent past is held, released slowly, and averaged over the
// look-ahead, so the gain has arrived that many frames after the need.
type gainReduction struct {
	frame   int64
	window  int64  // frames for which a need is held
	needs   []need // a ring of rising needs within the window
	first   int
	count   int
	release float64
	held    int64
	recent  []int64 // held, over the look-ahead and one more frame
	sum     int64
}

type need struct{ frame, gain int64 }

func newGainReduction(rate, lookahead int) gainReduction {
	g := gainReduction{
		window:  int64(lookahead) + int64(holdSeconds*float64(rate)),
		release: 1 / (releaseSeconds * float64(rate)),
		held:    unity, recent: make([]int64, lookahead+1), sum: unity * int64(lookahead+1),
	}
	g.needs = make([]need, g.window+2)
	for i := range g.recent {
		g.recent[i] = unity
	}
	return g
}

// isIdle reports whether the gain is 1. Frames that need no less may then be skipped.
func (g *gainReduction) isIdle() bool { return g.sum == unity*int64(len(g.recent)) }

// next takes one frame's need, and returns the gain for the frame that is a look-ahead older.
func (g *gainReduction) next(gain int64) float32 {
	at := func(i int) *need { return &g.needs[(g.first+i)%len(g.needs)] }
	if gain < unity {
		for g.count > 0 && at(g.count-1).gain >= gain {
			g.count--
		}
		*at(g.count) = need{g.frame, gain}
		g.count++
	}
	if g.count > 0 && g.frame-at(0).frame > g.window {
		g.first, g.count = (g.first+1)%len(g.needs), g.count-1
	}
	// The added step ends the release, which would otherwise only approach unity.
	g.held = min(g.held+int64(g.release*float64(unity-g.held+unity/100)), unity)
	if g.count > 0 {
		g.held = min(g.held, at(0).gain)
	}
	oldest := &g.recent[g.frame%int64(len(g.recent))]
	g.sum += g.held - *oldest
	*oldest = g.held
	g.frame++
	return float32(float64(g.sum) / float64(unity*int64(len(g.recent))))
}
