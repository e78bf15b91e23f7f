package vocoder

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	mostBands = 24
	// A band rises if it passes all that it held in the last risingHops, less the newest two, which
	// overlap the present. That is 25 ms, so the pulses of a low voice are not taken for attacks.
	risingHops = 10
	// attackDecibels is the least mean rise of the bands at an attack.
	attackDecibels = 3
	// A band does not count below maskedShare of the strongest, or below quietPower, -100 dBFS.
	maskedShare = 1e-5
	quietPower  = 1e-11
)

// attackDetector finds the frames at which many bands of a sound rise at once.
type attackDetector struct {
	transform *transform
	edges     []int // of the bands, in bins
	history   [risingHops][mostBands]float32
	hops      int64
	rises     [2]float32 // of the last two hops, older first
	energies  []float32
}

func newAttackDetector(t *transform, rate float64) attackDetector {
	const highestHertz = 16000
	d := attackDetector{transform: t, edges: []int{0}, energies: make([]float32, t.size)}
	for edge := 2; edge <= t.size/2 && float64(edge)*rate/float64(t.size) < highestHertz && len(d.edges) <= mostBands; edge += max(2, edge/3) {
		d.edges = append(d.edges, edge)
	}
	return d
}

// needs returns the frames of the source that the next step reads.
func (d *attackDetector) needs() int64 { return d.hops*d.transform.hop() + int64(d.transform.size/2) }

// step looks at the next hop. If the one before held an attack, it returns the attack's frame and its rise in decibels.
func (d *attackDetector) step(source *Source, rooms []fft.Split, power []float32) (frame int64, rise float32) {
	t := d.transform
	centre := d.hops * t.hop()
	t.measure(power[:t.bins], rooms, source, centre)
	older, last, now := d.rises[0], d.rises[1], d.rise(power)
	d.rises, d.hops = [2]float32{last, now}, d.hops+1
	if last < attackDecibels || last <= older || last < now {
		return none, 0
	}
	return d.locate(source, centre-int64(t.size/2)-t.hop()), last
}

// rise records the power of each band, and returns their mean rise in decibels.
func (d *attackDetector) rise(power []float32) float32 {
	bands := d.history[d.hops%risingHops][:len(d.edges)-1]
	var strongest float32
	for band := range bands {
		var sum float32
		for _, p := range power[d.edges[band]:d.edges[band+1]] {
			sum += p
		}
		if bands[band] = sum; sum > strongest {
			strongest = sum
		}
	}
	floor, product := float32(strongest*maskedShare)+quietPower, 1.0
	for band, now := range bands {
		var before float32
		for age := int64(2); age < risingHops && before < now; age++ {
			if held := d.history[(d.hops+risingHops-age)%risingHops][band]; held > before {
				before = held
			}
		}
		if now > before {
			product *= float64((now + floor) / (before + floor))
		}
	}
	return float32(10 * math.Log10(product) / float64(len(bands)))
}

// locate returns the frame, within a window from first on, at which the energy of the sound's slope grows the most.
func (d *attackDetector) locate(source *Source, first int64) int64 {
	samples, sums := d.transform.samples, d.energies
	clear(sums)
	for channel := range source.channels {
		source.sound.Read(samples, channel, first)
		var sum float32
		for i := 1; i < len(samples); i++ {
			slope := samples[i] - samples[i-1]
			sum += float32(slope * slope)
			sums[i] += sum
		}
	}
	span := len(sums) / 8
	best, most, floor := len(sums)/2, float32(0), sums[len(sums)-1]/100+quietPower
	for i := span; i < len(sums)-span; i++ {
		if growth := (sums[i+span] - sums[i]) / (sums[i] - sums[i-span] + floor); growth > most {
			best, most = i+1, growth
		}
	}
	return max(0, first+int64(best))
}
