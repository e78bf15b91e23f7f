package additive

import "github.com/chaosynth/chaosynth/granular"

// route is the two channels that an oscillator feeds, four bits each. A panned
// sound is in two speakers at most, so a partial costs the same on any layout.
type route uint8

func routeOf(first, second int) route { return route(first<<4 | second) }
func (r route) channels() [2]int      { return [2]int{int(r >> 4), int(r & 15)} }

// placement is the gains of a pan, less the zeros, two to a feed. Only AmbiX
// needs a second feed.
type placement struct {
	gains  [2][2]float32
	routes [2]route
	feeds  uint8
}

func place(layout *granular.Layout, pan float64) (p placement) {
	var gains [granular.MaxChannels]float32
	layout.Pan(gains[:], pan)
	sounding := make([]int, 0, granular.MaxChannels)
	for channel, gain := range gains[:layout.Channels()] {
		if max(gain, -gain) > faintest {
			sounding = append(sounding, channel)
		}
	}
	for ; len(sounding) >= 2; sounding = sounding[2:] {
		p.add(sounding[0], sounding[1], gains[sounding[0]], gains[sounding[1]])
	}
	// A lone channel takes its neighbour along at no gain, so that stereo
	// has a single route.
	for _, lone := range sounding {
		var pair [2]float32
		pair[lone&1] = gains[lone]
		p.add(lone&^1, lone|1, pair[0], pair[1])
	}
	return p
}

func (p *placement) add(first, second int, toFirst, toSecond float32) {
	p.routes[p.feeds], p.gains[p.feeds] = routeOf(first, second), [2]float32{toFirst, toSecond}
	p.feeds++
}

// batchSize is the most oscillators in a batch. It is fixed, since the order
// of summing must not depend on the number of workers.
const batchSize = 128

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
		for feed := range track.placement.feeds {
			route, gains := track.placement.routes[feed], &track.placement.gains[feed]
			o := &b.oscillators[r.next[route]]
			r.next[route]++
			o.sine, o.feedback = track.sine, feedback
			o.gains[0], o.gains[1] = track.amplitude*gains[0], track.amplitude*gains[1]
		}
	}
}

// census counts the oscillators on each route and lists the routes in use.
func (r *router) census(tracks []track) []route {
	routes := r.routes[:0]
	for i := range tracks {
		if track := &tracks[i]; track.amplitude != 0 {
			for _, route := range track.placement.routes[:track.placement.feeds] {
				if r.count[route] == 0 {
					routes = append(routes, route)
				}
				r.count[route]++
			}
		}
	}
	return routes
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
