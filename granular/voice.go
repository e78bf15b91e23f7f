package granular

import (
	"math"
	"unsafe"

	"github.com/chaosynth/chaosynth/internal/dsp/svf"
)

// voice is one channel of a started grain, in the form that the loops take.
// Everything but the filter is a function of the frame alone, which is why
// the sound does not depend on how time is cut into blocks.
type voice struct {
	first, end int64 // on the pool's clock
	next       int64 // the first frame that is not yet on its bus
	source     *Source
	// position is that of the first frame. It and step are fixed point, or for
	// a sine, phases where 2³² is a cycle.
	position, step int64
	sinc           *sinc // nil unless band-limited
	channel        int
	twoPoint, loop bool
	filtered       bool
	listed         bool   // false for a grain's further channels
	outputs        uint16 // a bit for each gain that is not 0

	outline
	envelopeKey envelopeKey
	fadeEnd     int64 // 0 unless fading
	fadeSlope   float32
	gains       [MaxChannels]float32
	tag         int
	alternation alternation
	filter      svf.Filter
}

// setSource sets the voice to read g's source. lead is the time from the onset to
// the first frame.
func (v *voice) setSource(g *Grain, stride, lead float64, sincs *sincBank) {
	v.source, v.loop, v.twoPoint, v.sinc = g.Source, g.Loop, g.Interpolation == TwoPoint, nil
	v.alternation, v.fadeEnd = g.alternation, 0
	position, unit := g.Position+lead*stride, float64(wholeFrame)
	if g.Source.isSine() {
		position, unit = position-math.Floor(position), 1<<32
	} else if g.Interpolation == BandLimited {
		v.sinc = sincs.suiting(stride)
	}
	v.position, v.step = int64(position*unit), int64(math.RoundToEven(stride*unit))
}

// locate returns the position and step at a frame, and for how many frames
// that step holds.
func (v *voice) locate(frame int64) (position, step, frames int64) {
	if v.alternation.back == 0 {
		return v.position + frame*v.step, v.step, MaxLength
	}
	steps, heading, frames := v.alternation.at(frame)
	return v.position + steps*v.step, heading * v.step, frames
}

// route sets the gains of one of a grain's voices, which are one for each
// source channel that it keeps apart.
func (v *voice) route(g *Grain, index, voices, outputs int) {
	v.listed, v.outputs, v.channel = index == 0, 0, index
	if g.Channel > 0 {
		v.channel = g.Channel % g.Source.Channels()
	}
	output, share := index, float32(1)
	if voices > outputs {
		output %= outputs
		share /= float32((voices - output + outputs - 1) / outputs)
	}
	for ; output < outputs; output += voices {
		if gain := g.Gains[output] * share; gain > faintest || gain < -faintest {
			v.gains[output] = gain
			v.outputs |= 1 << output
		}
	}
}

// faintest is -240 dB. Lower gains count as 0, which spares the loops from
// slow denormal numbers.
const faintest = 1e-12

// fadeOut makes the voice fall silent over frames from now, unless it already
// will.
func (v *voice) fadeOut(now int64, frames int) {
	end := now + int64(frames)
	switch {
	case v.first >= now:
		v.first, v.next, v.end = now, now, now
	case v.fadeEnd == 0 || end < v.fadeEnd:
		v.fadeSlope = v.fadeAt(now) / float32(frames)
		v.fadeEnd, v.end = end, min(v.end, end)
	}
}

func (v *voice) fadeAt(now int64) float32 {
	if v.fadeEnd == 0 {
		return 1
	}
	return float32(v.fadeEnd-now) * v.fadeSlope
}

// envelopeAt returns the gain of the contour and any fade.
func (v *voice) envelopeAt(now int64) float32 {
	frame, gain := int(now-v.first), float32(1)
	switch {
	case v.table != nil:
		var one [1]float32
		twoPointGo(one[:], v.table.gains, v.tableAt+int64(frame)*v.tableStep, 0)
		gain = one[0]
	case frame < v.risen:
		gain = v.rise.at(frame)
	case frame >= v.falling:
		gain = v.fall.at(frame)
	}
	return gain * v.fadeAt(now)
}

// anticipate prefetches the start of what the voice will read up to a frame.
// The processor follows a longer run by itself.
func (v *voice) anticipate(until int64) {
	const most = 256 // frames
	from, to := v.next, min(v.end, until)
	if v.source.isSine() || from >= to {
		return
	}
	position, step, _ := v.locate(from - v.first)
	travel := max(-most, min((to-from)*step>>fractionBits, most))
	if frames := v.source.view(v.channel, position>>fractionBits+min(travel, 0), int(max(travel, -travel))+overread, v.loop); frames != nil {
		prefetch((*byte)(unsafe.Pointer(&frames[0])), len(frames)*int(unsafe.Sizeof(frames[0])))
	}
}

// claim has all of the voice but its filter brought into this core's cache.
func (v *voice) claim() { claim((*byte)(unsafe.Pointer(v)), int(unsafe.Offsetof(v.filter))) }
