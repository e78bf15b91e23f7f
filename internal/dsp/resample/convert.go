package resample

import (
	"math"
	"sync"
)

// steep is flat to 0.45 of the lower rate, and 100 dB down from 0.5.
var steep = Filter{Reach: 64, Cutoff: 0.4745, Window: Kaiser(10.06)}

// finestPhases is the most places between two frames, at the lower rate, that have weights of their own.
const finestPhases = 1024

// Convert fills out with a whole sound at another rate, without delay. Between
// the usual rates it has weights for every place that occurs; otherwise it
// interpolates between two sets.
func Convert(out, in [][]float32, from, to int) {
	divisor := from
	for rest := to; rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	up, down, scale := int64(to/divisor), int64(from/divisor), min(1, float64(to)/float64(from))
	count := min(up, int64(math.Ceil(finestPhases*scale)))
	phases := steep.Phases(int(count), 1/scale)
	var channels sync.WaitGroup
	for channel, made := range out {
		channels.Go(func() {
			for i := range made {
				position := int64(i) * down
				first, place := int(position/up)+1-len(phases[0])/2, position%up*count
				made[i] = Dot(in[channel], first, phases[place/up])
				if between := place % up; between != 0 {
					made[i] += float32(between) / float32(up) * (Dot(in[channel], first, phases[place/up+1]) - made[i])
				}
			}
		})
	}
	channels.Wait()
}
