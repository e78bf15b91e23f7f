package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// transport moves the head, a step at a time.
type transport struct {
	segmentPlayer *segmentPlayer // nil for live input
	freezer       freezer
	skipping      bool    // the player has asked for the next segment
	head          float64 // in the delay line
	resume        float64 // the frame of the file from which a new layer would reach this sound
	// The frames in a second at this step's tape speed, and the ratio by which
	// grains transpose for it: 1 where the delay line is fed at that speed.
	second, transposition float64
}

func newFileTransport(recording layer.Recording) *transport {
	return &transport{segmentPlayer: &segmentPlayer{source: recording.Source, peaks: peaksOf(recording.Channels), head: -1}}
}

// tempo returns how much faster than real time the sound is taken in.
func (t *transport) tempo(m moment) float64 {
	t.transposition = m.draw(patch.StretchSpeed)
	t.second = m.now.Rate / t.transposition
	if patch.StretchDouble.Of(m.now.Patch) {
		t.transposition *= 2
	}
	return t.transposition
}

// throughFile returns this step's course over the file itself.
func (t *transport) throughFile(m moment) granular.Course {
	r := t.segmentPlayer
	course := granular.Course{Source: r.source, To: r.frames(), Factor: math.Inf(1), Tempo: t.tempo(m)}
	if patch.StretchMode.Of(m.now.Patch) == patch.FixedSample {
		r.position = r.wrap(m.draw(patch.StretchStart) * r.source.Rate())
		course.Position = r.position
		return course
	}
	r.cue(m, t.skipping)
	t.skipping = false
	course.Position, course.From, course.To = r.position, r.from, r.to
	if !t.freezer.holds(m, r.peaks.ofBlock(r.position, stepFrames, false), 0) {
		course.Factor, course.On = t.ratio(m, r.peaks, r.position, r.source.Rate())
	}
	r.advance(course.Tempo / course.Factor / m.now.Rate)
	t.resume = r.position
	return course
}

// throughLine feeds the delay line, and returns this step's course over it.
func (t *transport) throughLine(m moment, line *delayLine, routing *routing) granular.Course {
	// An attack must be well inside the line before a freeze can hold it: by a grain, or by a window.
	settleSeconds := 0.06
	if patch.StretchMethod.Of(m.now.Patch) != patch.GrainMethod {
		settleSeconds = 0.12
	}
	frozen := t.freezer.holds(m, float64(peakOf(line.incoming, 0, stepFrames)), settleSeconds)
	// A line that begins frozen would hold only silence, so it first takes in a second.
	primingFrames := min(line.frames, m.now.Rate)
	line.primed = line.primed || !frozen || float64(line.ring.Written()) >= primingFrames
	frozen = frozen && line.primed
	line.record(m, routing, frozen)
	tempo := t.tempo(m)
	if r := t.segmentPlayer; r != nil {
		r.cue(m, t.skipping)
		line.feedFrom(r, tempo, r.seamGain(m.now.Patch, r.position+stepFrames*tempo*r.source.Rate()/m.now.Rate))
		r.advance(tempo / m.now.Rate)
		if !frozen {
			t.resume = max(0, r.position-primingFrames*tempo*r.source.Rate()/m.now.Rate)
		}
		t.transposition = 1
	}

	newest := float64(line.ring.Written())
	course := granular.Course{Source: line.ring.Source(), From: newest - line.frames, To: newest, Factor: 1}
	variable := patch.StretchMode.Of(m.now.Patch) == patch.VariableRate
	if !variable || t.skipping || t.head > newest || (t.head < course.From && !frozen) {
		t.head = newest
	}
	t.skipping = false
	switch {
	case frozen:
		course.Factor = math.Inf(1)
	case variable:
		course.Factor, course.On = t.ratio(m, line.peaks, min(t.head, newest-1), m.now.Rate)
		course.Tempo = tempo
		if newest-t.head < stepFrames && tempo > course.Factor { // the head cannot pass the present
			course.Factor, course.Tempo = 1, 1
		}
	}
	course.Position = t.head
	if variable && !frozen {
		t.head += stepFrames * course.Tempo / course.Factor
	}
	return course
}

// ratio returns the factor at a position, and the frames of on time in a cycle.
func (t *transport) ratio(m moment, peaks *peaks, position, sourceRate float64) (factor, onFrames float64) {
	p, on := m.now.Patch, m.draw(patch.StretchOn)
	if m.has(patch.StretchOff) {
		factor = (m.draw(patch.StretchOff) + on) / on
	} else {
		factor = m.draw(patch.StretchFactor)
	}
	onFrames = on / 1000 * t.second
	if !m.has(patch.StretchThreshold) && !patch.StretchFollow.Of(p) {
		return factor, onFrames
	}
	peak := peaks.ofBlock(position, patch.StretchBlock.Value(p)*sourceRate, patch.StretchLate.Of(p))
	switch {
	case m.has(patch.StretchThreshold) && peak < layer.Amplitude(m.draw(patch.StretchThreshold)):
		factor = 1
	case patch.StretchFollow.Of(p):
		factor = 1 + (factor-1)*peak/max(float64(peaks.loudest), math.SmallestNonzeroFloat32)
	}
	return factor, onFrames
}

// freezer decides when the sound is held.
type freezer struct {
	count   uint64  // automatic freezes so far
	running float64 // seconds since the last one ended
	due     float64 // the value of running at which a peak's freeze begins, or 0
	loud    bool    // the last step was above freeze_peak
	// left and total are the seconds of the automatic freeze in force.
	left, total float64
}

// holds reports whether this step is frozen. A peak takes effect after settle seconds.
func (f *freezer) holds(m moment, peak, settle float64) bool {
	step := stepFrames / m.now.Rate
	if f.left > 0 {
		f.left -= step
	}
	if f.left > 0 || m.now.Paused || patch.StretchFreeze.Of(m.now.Patch) {
		return true
	}
	f.running += step
	m = m.numbered(f.count)
	// A note's own peaks dip from step to step, so it must fall 6 dB to count again.
	threshold := layer.Amplitude(m.draw(patch.StretchFreezePeak))
	switch {
	case !m.has(patch.StretchFreezePeak) || peak < threshold/2:
		f.loud = false
	case peak >= threshold && !f.loud:
		if f.loud = true; f.due == 0 {
			f.due = f.running + settle
		}
	}
	onTime := m.has(patch.StretchFreezeEvery) && f.running > m.draw(patch.StretchFreezeEvery)
	if !onTime && (f.due == 0 || f.running < f.due) {
		return false
	}
	length := m.draw(patch.StretchFreezeFor)
	*f = freezer{count: f.count + 1, loud: f.loud, left: length, total: length}
	return true
}
