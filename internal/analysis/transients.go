package analysis

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// The envelope band takes one step for each block of sound.
const (
	blockSeconds = 0.0005
	riseBlocks   = 12 // in which the envelope must climb, besides its attack
	calmBlocks   = 20 // for which the sound must be back at its old level
	restBlocks   = 60 // from one onset to the next, at least
	leadBlocks   = 2  // before the onset, over which a transient fades in

	// rumbleHz is where the band stops listening: lower noise swells like an onset.
	rumbleHz = 150
	// brightHz is where a second band begins, which hears a tap beside a deep note.
	brightHz = 2500
	// faintest is the weakest transient, in dB from the recording's peak.
	faintest = -50
)

// burst is the frames of a transient, fades included.
type burst struct{ from, to int }

func (j *job) blockFrames() int { return max(int(blockSeconds*j.rate), 1) }

// blockPowers returns the mean power of each block, above a frequency.
func (j *job) blockPowers(hertz float64) []float64 {
	size := j.blockFrames()
	powers := make([]float64, len(j.rest[0])/size)
	for _, samples := range j.rest {
		first := follower.Lowpass[float64]{Coefficient: follower.CoefficientAt(hertz, j.rate)}
		second := first
		for block := range powers {
			sum := 0.0
			for _, sample := range samples[block*size:][:size] {
				high := second.Highpass(first.Highpass(float64(sample)))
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
	attack, decay := follower.Coefficient(j.Attack.Seconds()/seconds), follower.Coefficient(j.Decay.Seconds()/seconds)
	f := follower.Lowpass[float64]{Level: math.Inf(1)}
	for chunk := range slices.Chunk(powers[:min(len(powers), int(1/seconds))], restBlocks) {
		f.Level = min(f.Level, 2*mean(chunk))
	}
	envelope := make([]float64, len(powers))
	for block, power := range powers {
		if envelope[block], f.Coefficient = f.Level, decay; power > f.Level {
			f.Coefficient = attack
		}
		f.Next(power)
	}
	return envelope
}

// band is the sound above one frequency, block by block.
type band struct{ powers, envelope []float64 }

// onset looks from a block on, up to another, for where the sound stirs and
// where it is no longer dwarfed by what follows. The two differ since the
// fitted tracks smear a little of a burst ahead of it.
func (f band) onset(from, to int, rise float64) (stir, onset int) {
	powers := f.powers[from:min(to, len(f.powers))]
	top := slices.Max(powers)
	first := func(level float64) int {
		return from + slices.IndexFunc(powers, func(power float64) bool { return power >= min(level, top) })
	}
	stirred := min(rise, 3) * f.envelope[from]
	return first(stirred), first(max(stirred, top/50))
}

// end returns the block, up to limit, at which the sound is back at its level before it stirred.
func (f band) end(stir, onset, limit int, least float64) int {
	calm := f.envelope[stir]
	if stir >= calmBlocks+leadBlocks {
		calm = min(calm, 1.5*mean(f.powers[stir-leadBlocks-calmBlocks:stir-leadBlocks]))
	}
	end := min(onset+calmBlocks, limit)
	for end < limit && mean(f.powers[end-calmBlocks:end]) > max(calm, least) {
		end++
	}
	return end
}

// findBursts returns the transients in order, and the hole that each leaves,
// which may begin earlier. Holes do not overlap.
func (j *job) findBursts(loudest float64) (bursts, holes []burst) {
	var followers []band
	for _, hertz := range []float64{rumbleHz, brightHz} {
		powers := j.blockPowers(min(hertz, j.rate/4))
		followers = append(followers, band{powers, j.follow(powers)})
	}
	size, blocks := j.blockFrames(), len(followers[0].powers)
	rise, least := powerOf(j.Rise), loudest*loudest*powerOf(faintest)
	climb, longest := riseBlocks+framesIn(j.Attack, j.rate)/size, framesIn(j.TransientLength, j.rate)/size
	for block, earliest := 1, 0; block < blocks; block++ {
		before := max(block-climb, 0)
		rising := slices.IndexFunc(followers, func(f band) bool { return f.envelope[block] >= max(rise*f.envelope[before], least) })
		if before < earliest || rising < 0 {
			continue
		}
		stir, onset := followers[rising].onset(before, block+riseBlocks+3*j.stft.hop/size, rise)
		end := 0
		for _, f := range followers {
			end = max(end, f.end(stir, onset, min(onset+longest, blocks), least/100))
		}
		from, early := max(onset-leadBlocks, 0)*size, max(stir-leadBlocks, 0)*size
		if last := len(bursts) - 1; last >= 0 {
			bursts[last].to = min(bursts[last].to, from)
			holes[last].to, early = bursts[last].to, max(early, bursts[last].to)
		}
		bursts, holes, earliest = append(bursts, burst{from, end * size}), append(holes, burst{early, end * size}), onset+restBlocks
	}
	return bursts, holes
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

// lift copies the bursts into transients, and returns their templates.
func (j *job) lift(bursts []burst, transients [][]float32) []*template.Template {
	var hits []*template.Template
	for _, b := range bursts {
		for channel, samples := range j.rest {
			for frame := b.from; frame < b.to; frame++ {
				transients[channel][frame] = samples[frame] * j.gain(b, frame)
			}
		}
		sound := &soundfile.Sound{Rate: int(j.rate), Channels: [][]float32{Mono(crop(transients, b.from, b.to))}}
		hits = append(hits, &template.Template{Kind: template.Transient, Onset: float64(b.from) / j.rate, Sound: sound})
	}
	return hits
}
