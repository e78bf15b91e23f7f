package analysis

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/soundfile"
	"github.com/chaosynth/chaosynth/internal/template"
)

// The envelope follower takes one step for each block of sound.
const (
	blockSeconds = 0.0005
	riseBlocks   = 12 // in which the envelope must climb, besides its attack
	calmBlocks   = 20 // for which the sound must be back at its old level
	restBlocks   = 60 // from one onset to the next, at least
	leadBlocks   = 2  // before the onset, over which a transient fades in

	// rumbleHz is where the follower stops listening: lower noise swells like an onset.
	rumbleHz = 150
	// faintest is the weakest transient, in dB from the recording's peak.
	faintest = -50
)

// burst is the frames of a transient, fades included.
type burst struct{ from, to int }

func (j *job) blockFrames() int { return max(int(blockSeconds*j.rate), 1) }

// blockPowers returns the mean power of each block, above the rumble.
func (j *job) blockPowers() []float64 {
	size := j.blockFrames()
	powers := make([]float64, len(j.rest[0])/size)
	leak := 1 - math.Exp(-2*math.Pi*rumbleHz/j.rate)
	for _, samples := range j.rest {
		var first, second float64
		for block := range powers {
			sum := 0.0
			for _, sample := range samples[block*size:][:size] {
				high := float64(sample) - first + 1e-20 // never subnormal
				first += leak * high
				high -= second
				second += leak * high
				sum += high * high
			}
			powers[block] += sum / float64(size*len(j.rest))
		}
	}
	return powers
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value / float64(len(values))
	}
	return sum
}

// follow returns the envelope before each block: a one-pole filter with a sharp
// attack and a slow decay. It starts from the calmest moment of the first second.
func (j *job) follow(powers []float64) []float64 {
	seconds := float64(j.blockFrames()) / j.rate
	attack, decay := 1-math.Exp(-seconds/j.Attack.Seconds()), 1-math.Exp(-seconds/j.Decay.Seconds())
	level := math.Inf(1)
	for chunk := range slices.Chunk(powers[:min(len(powers), int(1/seconds))], restBlocks) {
		level = min(level, 2*mean(chunk))
	}
	envelope := make([]float64, len(powers))
	for block, power := range powers {
		envelope[block] = level
		if power > level {
			level += attack * (power - level)
		} else {
			level += decay * (power - level)
		}
	}
	return envelope
}

// findBursts returns the transients in order. They do not overlap.
func (j *job) findBursts(loudest float64) []burst {
	powers := j.blockPowers()
	envelope, size := j.follow(powers), j.blockFrames()
	rise, least := powerOf(j.Rise), loudest*loudest*powerOf(faintest)
	climb, longest := riseBlocks+framesIn(j.Attack, j.rate)/size, framesIn(j.TransientLength, j.rate)/size
	var bursts []burst
	for block, earliest := 1, 0; block < len(powers); block++ {
		onset := max(block-climb, 0)
		if onset < earliest || envelope[block] < max(rise*envelope[onset], least) {
			continue
		}
		// The onset is the first block that stands clear of what came before and is not dwarfed by what follows.
		calm := envelope[onset]
		top := slices.Max(powers[onset:min(block+riseBlocks, len(powers))])
		for onset < block && powers[onset] < max(min(rise, 3)*calm, top/100) {
			onset++
		}
		end, limit := min(onset+calmBlocks, len(powers)), min(onset+longest, len(powers))
		for end < limit && mean(powers[end-calmBlocks:end]) > max(calm, top*1e-5) {
			end++
		}
		from := max(onset-leadBlocks, 0) * size
		if len(bursts) > 0 {
			bursts[len(bursts)-1].to = min(bursts[len(bursts)-1].to, from)
		}
		bursts, earliest = append(bursts, burst{from, min(end, limit) * size}), onset+restBlocks
	}
	return bursts
}

// gain is the transient's share of a frame of the burst.
func (j *job) gain(b burst, frame int) float32 {
	size := j.blockFrames()
	in, out := float32(frame-b.from+1)/float32(leadBlocks*size), float32(b.to-frame)/float32(min(calmBlocks*size/2, (b.to-b.from)/4+1))
	if b.from == 0 {
		in = 1
	}
	return min(in, out, 1)
}

// lift moves the bursts out of the sound into transients, and returns their templates.
func (j *job) lift(bursts []burst, transients [][]float32) []*template.Template {
	var hits []*template.Template
	for _, b := range bursts {
		for channel, samples := range j.rest {
			for frame := b.from; frame < b.to; frame++ {
				transients[channel][frame] = samples[frame] * j.gain(b, frame)
				samples[frame] -= transients[channel][frame]
			}
		}
		sound := &soundfile.Sound{Rate: int(j.rate), Channels: [][]float32{Mono(crop(transients, b.from, b.to))}}
		hits = append(hits, &template.Template{Kind: template.Transient, Onset: float64(b.from) / j.rate, Sound: sound})
	}
	return hits
}
