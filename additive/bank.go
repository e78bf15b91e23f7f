package additive

import "github.com/chaosynth/chaosynth/granular"

// route is the two channels that an oscillator feeds, four bits each. A panned
// sound is in two speakers at most, so a partial costs the same on any layout.
type route uint8

func routeOf(first, second int) route { return route(first<<4 | second) }
func (r route) channels() [2]int      { return [2]int{int(r >> 4), int(r & 15)} }

// feed sends a sound along a route.
type feed struct {
	route   route
	gain    float32 // to the first channel; never 0
	balance float32 // the second channel's gain over the first's
}

// placement is the gains of a pan, less the zeros, two to a feed. Only AmbiX
// needs a second feed.
type placement struct {
	feeds [2]feed
	count int
}

func place(layout *granular.Layout, pan float64) (p placement) {
	var gains [granular.MaxChannels]float32
	layout.Pan(gains[:], pan)
	for channel, halfFull := 0, false; channel < layout.Channels(); channel++ {
		gain := gains[channel]
		if max(gain, -gain) < faintest {
			continue
		}
		if halfFull {
			f := &p.feeds[p.count-1]
			f.route, f.balance = routeOf(f.route.channels()[0], channel), gain/f.gain
		} else {
			// Until another channel joins it, a neighbour comes along at no gain.
			p.feeds[p.count] = feed{route: routeOf(channel, channel^1), gain: gain}
			p.count++
		}
		halfFull = !halfFull
	}
	return p
}

// batchSize is the most oscillators in a batch. It is fixed, since the order
// of summing must not depend on the number of workers.
const batchSize = 256

// batch is a worker's task: whole groups of oscillators with one route.
type batch struct {
	route       route
	oscillators []oscillator
}

// bank is the audible partials of a particle, sorted into batches.
type bank struct {
	oscillators []oscillator // storage for the batches
	batches     []batch
	size        int // oscillators in all batches
}

// bankCapacity returns the most that a bank can need.
func bankCapacity(layout *granular.Layout, partials int) (oscillators, batches int) {
	if len(layout.Speakers()) == 0 { // AmbiX
		partials *= 2
	}
	routes := 2 * layout.Channels() // neighbouring speakers, and lone ones
	return partials + routes*(groupSize-1), partials/batchSize + routes
}

// router sorts partials by route, by counting. Counts are zero between calls.
type router struct {
	count, next [1 << 8]int32
	routes      [1 << 8]route
}

func (r *router) arrange(b *bank, tracks []track) {
	routes := r.census(tracks)
	b.batches, b.size = b.batches[:0], 0
	for _, route := range routes {
		count := int(r.count[route])
		padded := b.oscillators[b.size:][:roundUp(count, groupSize)]
		clear(padded[count:])
		for first := 0; first < len(padded); first += batchSize {
			b.batches = append(b.batches, batch{route, padded[first:min(first+batchSize, len(padded))]})
		}
		r.count[route], r.next[route] = 0, int32(b.size)
		b.size += len(padded)
	}
	for i := range tracks {
		track := &tracks[i]
		if track.amplitude == 0 {
			continue
		}
		feedback := feedbackFor(track.step)
		for _, f := range track.placement.feeds[:track.placement.count] {
			o := &b.oscillators[r.next[f.route]]
			r.next[f.route]++
			o.sine, o.feedback = track.sine, feedback
			o.gain, o.balance = track.amplitude*f.gain, f.balance
		}
	}
}

// census counts the oscillators on each route and lists the routes in use.
func (r *router) census(tracks []track) []route {
	routes := r.routes[:0]
	for i := range tracks {
		if track := &tracks[i]; track.amplitude != 0 {
			for _, f := range track.placement.feeds[:track.placement.count] {
				if r.count[f.route] == 0 {
					routes = append(routes, f.route)
				}
				r.count[f.route]++
			}
		}
	}
	return routes
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
