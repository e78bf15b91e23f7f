package scene

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	maxPlayers = 1024
	// maxTurns bounds one step's work, for timelines that multiply themselves.
	maxTurns = 8192
)

var never = math.Inf(1)

// player is a loop, a bag, a timeline, a script or a list of grains that is playing.
type player struct {
	node   *node
	above  transform
	next   float64 // the frame of its next turn
	done   bool
	starts uint64 // how many things it has started

	origin float64 // the frame of a list's time 0
	index  int     // of its next entry

	density float64          // that next was reckoned with
	pace    modulation.Grain // for which that was drawn
}

// start begins a template or a player at a frame within the step.
func (l *Layer) start(n *node, onset float64, t transform) {
	if onset >= t.end {
		return
	}
	switch {
	case n.event != nil:
		l.startSines(l.newInstance(n, onset, t), onset)
	case n.sound != nil:
		l.startSound(l.newInstance(n, onset, t), onset)
	case n.background != nil:
		l.startBackground(l.newInstance(n, onset, t), onset)
	case n.grains != nil:
		in := l.newInstance(n, onset, t)
		l.addPlayer(n, onset, l.shape(&in, onset))
	default:
		grain := modulation.Grain{Serial: n.played, Seconds: onset / l.rate}
		n.played++
		t.limit(onset, l.rate*t.time*l.draw(n.shaping.Duration, grain))
		if n.pacing == nil {
			t.scale(l.draw(n.shaping.Time, grain))
		}
		clear(n.spent)
		l.addPlayer(n, onset, t)
	}
}

func (l *Layer) addPlayer(n *node, onset float64, t transform) {
	if len(l.players) == cap(l.players) {
		l.skipped++
		return
	}
	p := player{node: n, above: t, origin: onset, next: onset}
	if n.pacing == nil {
		l.scheduleEntry(&p)
	} else if l.isByGrid(n) {
		p.next = never
	}
	l.players = append(l.players, p)
}

// advance gives the players their turns in this step, in order of time.
func (l *Layer) advance() {
	for turns := 0; ; turns++ {
		first, due := -1, float64(l.to)
		for i := range l.players {
			if p := &l.players[i]; p.next < due && !p.done {
				first, due = i, p.next
			}
		}
		if first < 0 {
			break
		}
		switch p := &l.players[first]; {
		case turns >= maxTurns:
			p.done, l.skipped = true, l.skipped+1
		case due >= p.above.end:
			p.done = true
		case p.node.pacing != nil:
			l.emit(p, due, p.above.region)
			l.pace(p, due)
		default:
			l.playEntry(p, due)
			p.index++
			l.scheduleEntry(p)
		}
	}
	l.players = slices.DeleteFunc(l.players, func(p player) bool { return p.done || p.above.end <= float64(l.to) })
}

// scheduleEntry finds when a list's next entry is due.
func (l *Layer) scheduleEntry(p *player) {
	n, framesPerSecond := p.node, l.rate*p.above.time
	if p.index == len(n.cues) && n.period > 0 {
		p.origin, p.index = p.origin+n.period*framesPerSecond, 0
	}
	switch {
	case p.index < len(n.cues):
		p.next = max(math.Round(p.origin+n.cues[p.index].At*framesPerSecond), p.next)
	case p.index < len(n.grains):
		p.next = p.origin + n.grains[p.index].Onset*framesPerSecond
	default:
		p.done = true
	}
}

// playEntry plays a list's next entry.
func (l *Layer) playEntry(p *player, frame float64) {
	n, t := p.node, p.passOn()
	if n.grains != nil {
		l.startGrain(n.grains[p.index], frame, &t)
		return
	}
	c := &n.cues[p.index]
	if c.Key != nil {
		l.evaluator.Drivers[c.Key.Slot().Index] = c.Driver
		l.retime(frame)
		return
	}
	grain := l.occasion(n, frame, t.region)
	t.limit(frame, c.Duration*l.rate*t.time)
	t.scale(c.Time)
	l.addGain(&t, n.shaping, grain)
	t.gain += c.Gain
	t.pan += c.Pan + l.draw(n.shaping.Pan, grain)
	pitch, table := c.Pitch+l.draw(n.shaping.Pitch, grain), n.shaping.Pitches.Of(l.patch)
	if n.table.Family == patch.Timelines && len(table) > 0 {
		t.pitch += pitch + table[p.index%len(table)]
	} else {
		t.pitch += patch.Nearest(table, pitch)
	}
	l.start(c.node, frame, t)
}

// emit starts one thing from a loop or a bag.
func (l *Layer) emit(p *player, frame float64, region int) {
	n, t := p.node, p.passOn()
	choice := l.choose(p)
	if choice == nil {
		p.done = true
		return
	}
	grain := l.occasion(n, frame, region)
	stray := func() float64 { return choice.Randomness * (2*l.chance(&p.above.dice) - 1) } // octaves
	t.region = region
	l.addGain(&t, n.shaping, grain)
	t.pan += l.draw(n.shaping.Pan, grain)
	t.scale(l.draw(n.shaping.Time, grain) * math.Exp2(stray()))
	t.pitch += patch.Nearest(n.shaping.Pitches.Of(l.patch), l.draw(n.shaping.Pitch, grain)+12*stray())
	p.pace = grain
	l.start(choice.node, frame, t)
}

// choose draws by likelihood. It returns nil once nothing is left.
func (l *Layer) choose(p *player) *choice {
	n, total, chosen := p.node, 0.0, -1
	for i := range n.choices {
		if likelihood := n.choices[i].Likelihood; likelihood > 0 && !n.spent[i] {
			if total += likelihood; l.chance(&p.above.dice)*total < likelihood {
				chosen = i
			}
		}
	}
	if chosen < 0 {
		return nil
	}
	n.spent[chosen] = n.choices[chosen].Once
	return &n.choices[chosen]
}

// pace sets the next turn of a loop or a bag. The interval is a fixed part
// plus an exponential one, so its mean is 1 over the density at any periodicity.
func (l *Layer) pace(p *player, frame float64) {
	keys := p.node.pacing
	p.density = l.draw(keys.Density, p.pace)
	periodicity := l.draw(keys.Periodicity, p.pace)
	seconds := (periodicity - (1-periodicity)*math.Log1p(-l.chance(&p.above.dice))) / p.density
	p.next = frame + patch.Nearest(keys.Times.Of(l.patch), seconds)*p.above.time*l.rate
}

func (l *Layer) isByGrid(n *node) bool { return n.pacing.ByGrid.Of(l.patch) == 1 }

// retime lets a change of density act at once, on what is left of each interval.
func (l *Layer) retime(frame float64) {
	for i := range l.players {
		p := &l.players[i]
		switch keys := p.node.pacing; {
		case keys == nil:
		case l.isByGrid(p.node):
			p.next = never
		case p.next == never:
			p.next = frame
		case p.density > 0 && len(keys.Times.Of(l.patch)) == 0 && repeats(l.evaluator.Drivers[keys.Density.Slot().Index]):
			if density := l.draw(keys.Density, modulation.Grain{Serial: p.pace.Serial, Seconds: frame / l.rate}); density != p.density {
				p.next, p.density = frame+(p.next-frame)*p.density/density, density
			}
		}
	}
}

// trigger starts one thing for each region whose level has risen through a player's threshold.
func (l *Layer) trigger(now *layer.Now) {
	levels, frame := now.Tick.Levels, float64(now.Frame)
	if len(levels) == len(l.levels) {
		for i := range len(l.players) {
			p := &l.players[i]
			if p.node.pacing == nil || !l.isByGrid(p.node) {
				continue
			}
			regions := p.node.pacing.Regions.Of(l.patch)
			threshold := l.draw(p.node.pacing.Threshold, now.Grain(uint64(now.Tick.Index), now.Frame))
			for region, level := range levels {
				if l.levels[region] < threshold && level >= threshold && !now.IsSilenced(region) &&
					(len(regions) == 0 || slices.Contains(regions, float64(region))) {
					l.emit(p, frame, region)
				}
			}
		}
	}
	l.levels = append(l.levels[:0], levels...)
}
