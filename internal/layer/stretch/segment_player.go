package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// segmentPlayer plays segments of a file one after another. Positions are in its frames.
type segmentPlayer struct {
	source *granular.Source
	peaks  *peaks

	position, from, to float64
	over               bool // the last segment has ended

	begun         uint64  // segments
	passed        float64 // the frames of those that have ended
	wrapped       bool    // a start was given beyond the end
	shift, growth float64 // the seconds that step and grow have added up to
	start, span   float64 // the patch's constants when the segment began
	head          float64 // stretch.head as it was last obeyed, or -1 for "start"
}

func (r *segmentPlayer) frames() float64 { return float64(r.source.Frames()) }

func (r *segmentPlayer) wrap(position float64) float64 {
	return position - r.frames()*math.Floor(position/r.frames())
}

// cue begins a segment if one is due. A slow segment can last for hours, so
// one also begins when the player moves start or span.
func (r *segmentPlayer) cue(m moment, skip bool) {
	p := m.now.Patch
	start, span := patch.StretchStart.Value(p), patch.StretchSpan.Value(p)
	switch ended := r.position >= r.to; {
	case r.begun == 0 || start != r.start || span != r.span:
		r.start, r.span, r.shift, r.growth = start, span, 0, 0
		r.begin(m.numbered(r.begun), 0)
	case skip || ended && patch.StretchLoop.Of(p):
		m = m.numbered(r.begun)
		r.passed += r.to - r.from
		r.shift += m.draw(patch.StretchStep)
		r.growth += m.draw(patch.StretchGrow)
		r.begin(m, max(0, r.position-r.to))
	case ended:
		r.over, r.position = true, r.to
	}
	head := -1.0
	if m.has(patch.StretchHead) {
		head = patch.StretchHead.Value(p)
	}
	if head != r.head && head >= 0 {
		r.seek(r.wrap(head * r.source.Rate()))
	}
	r.head = head
}

// seek moves the head. If that leaves the segment, one as long begins there.
func (r *segmentPlayer) seek(position float64) {
	if position < r.from || position >= r.to {
		r.from, r.to = position, min(position+r.to-r.from, r.frames())
	}
	r.position, r.over = position, false
}

// begin draws a segment and enters it by the frames that the last one overran.
func (r *segmentPlayer) begin(m moment, overrun float64) {
	rate, span := r.source.Rate(), r.frames()
	if m.has(patch.StretchSpan) {
		span = m.draw(patch.StretchSpan) * rate
	}
	shortest := min(patch.StretchSpan.Min*rate, r.frames())
	start := m.draw(patch.StretchStart)
	r.wrapped = r.wrapped || start*rate >= r.frames()
	r.from = min(r.wrap((start+r.shift)*rate), r.frames()-shortest)
	r.to = min(r.from+max(span+r.growth*rate, shortest), r.frames())
	r.position = r.from + math.Mod(overrun, r.to-r.from)
	r.begun, r.over = r.begun+1, false
}

// advance moves on by one step, at seconds of the sound for each frame.
func (r *segmentPlayer) advance(secondsPerFrame float64) {
	r.position += stepFrames * secondsPerFrame * r.source.Rate()
}

// seamGain is the fade at the ends of the segment.
func (r *segmentPlayer) seamGain(p *patch.Patch, position float64) float64 {
	seam := patch.StretchSeam.Value(p) * r.source.Rate()
	if seam == 0 {
		return 1
	}
	return max(0, min(position-r.from, r.to-position, seam)/seam)
}
