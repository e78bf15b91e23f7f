// Package stretch is the [stretch] layer: the controls of Truax's GSAMX around
// a granular.Stretcher, or around the spectral stretchers of package vocoder.
//
// Every step of 256 frames a transport decides where the head is and how fast
// it moves, and a method makes sound from what lies under it. Live input and
// continuous mode put a delay line between the source and the head.
package stretch

import (
	"fmt"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// stepFrames is the time between decisions. They fall on a fixed grid, so the
// sound does not depend on the size of a block.
const stepFrames = 256

// A method makes sound from what lies under the head.
type method interface {
	// begin starts a block, whose first frame on the layer's own clock is given.
	begin(now *layer.Now, clock int64)
	// steer sets the course for the next stepFrames.
	steer(m moment, course granular.Course)
	// schedule readies the sound up to a frame of the clock, which lies within the step.
	schedule(until int64)
	// render adds the next frames of what has been scheduled to out.
	render(out [][]float32)

	// display adds its grains to those that d has.
	display(d *layer.Display, shown extent)
	report() []string
}

// A voiceMethod is a method at one pitch.
type voiceMethod interface {
	method
	// another returns a silent method that shares this one's source. [not the audio path]
	another(layer.Setup) (voiceMethod, error)
	// transpose sets the ratio of its pitch to the patch's, from the next step.
	transpose(ratio float64)
	// restart drops what it has made ahead. It is called between steps.
	restart()

	fits(*patch.Patch) bool
	close()
}

// head is what a method reads, and where it sends the sound.
type head struct {
	transport *transport
	recording layer.Recording // empty for live input
	line      *delayLine      // nil if the file itself is read
	routing   *routing
}

// isOver reports whether the last segment has ended, and left nothing to play.
func (h *head) isOver() bool { return h.line == nil && h.transport.segmentPlayer.over }

type stretcher struct {
	head
	setup layer.Setup
	drone voiceMethod
	notes *notes // nil until AllocateVoices
	// method is the drone, until notes first play the layer.
	method   method
	clock    int64   // frames so far
	position float64 // of the head
	view     view
}

// New returns the layer for a patch's [stretch] table.
func New(setup layer.Setup) (layer.Layer, error) {
	s := &stretcher{setup: setup}
	channels, err := s.open(setup)
	if err != nil {
		return nil, err
	}
	if s.transport.segmentPlayer == nil || patch.StretchMode.Of(setup.Patch) == patch.Continuous {
		channels = min(channels, setup.Layout.Channels())
		if s.line, err = newDelayLine(setup, channels); err != nil {
			return nil, err
		}
	}
	s.routing, s.view = newRouting(setup.Layout, channels), newView(setup.Patch, s.transport.segmentPlayer)
	if patch.StretchMethod.Of(setup.Patch) == patch.GrainMethod {
		s.drone, err = newGrains(setup, s.head)
	} else {
		s.drone, err = newSpectral(setup, s.head)
	}
	if err != nil {
		return nil, err
	}
	s.method = s.drone
	return s, nil
}

// open readies the source, and returns how many channels it has.
func (s *stretcher) open(setup layer.Setup) (channels int, err error) {
	source := patch.StretchSource.Of(setup.Patch)
	if source.IsInput() {
		s.transport = &transport{}
		return setup.InputChannels, nil
	}
	if s.recording, err = setup.Recording(patch.StretchSource.Param, source, false); err != nil {
		return 0, err
	}
	if s.recording, err = forSpeakers(s.recording, setup.Layout); err != nil {
		return 0, err
	}
	s.transport = newFileTransport(s.recording)
	return len(s.recording.Channels), nil
}

// Fits implements layer.Fitter.
func (s *stretcher) Fits(p *patch.Patch) bool { return s.drone.fits(p) }

// Mix implements layer.Layer.
func (s *stretcher) Mix(out [][]float32, now *layer.Now) {
	input := now.Input
	if s.transport.segmentPlayer != nil {
		input = nil
	}
	if now.NotesPlay(patch.Stretch) && s.method == s.drone {
		s.notes.start(now, s.clock)
		s.method = s.notes
	}
	s.method.begin(now, s.clock)
	for from, frames := 0, len(out[0]); from < frames; {
		inStep := int(s.clock % stepFrames)
		if inStep == 0 {
			s.step(moment{now, now.Grain(uint64(s.clock/stepFrames), now.Frame+int64(from))})
		}
		to := min(frames, from+stepFrames-inStep)
		s.clock += int64(to - from)
		s.method.schedule(s.clock)
		if s.line != nil {
			s.line.play(s.method, s.routing, out, input, part{from, to, inStep})
		}
		from = to
	}
	if s.line == nil {
		s.method.render(out)
	}
}

// step sets the course for the next stepFrames.
func (s *stretcher) step(m moment) {
	var course granular.Course
	if s.line == nil {
		course = s.transport.throughFile(m)
	} else {
		course = s.transport.throughLine(m, s.line, s.routing)
	}
	s.position = course.Position
	s.method.steer(m, course)
}

// HandleAction implements layer.ActionHandler.
func (s *stretcher) HandleAction(action *patch.Param) {
	if action == patch.StretchNext {
		s.transport.skipping = true
	}
}

// Report implements layer.Reporter.
func (s *stretcher) Report() []string {
	notices := s.method.report()
	if r := s.transport.segmentPlayer; r != nil && r.wrapped {
		notices = append(notices, fmt.Sprintf("stretch.start lay past the end of the sound, which lasts %.4gs, and went round to its beginning", r.frames()/r.source.Rate()))
	}
	return notices
}

// Close implements layer.Layer.
func (s *stretcher) Close() {
	if s.drone.close(); s.notes != nil {
		s.notes.close()
	}
	if s.line != nil {
		s.line.feed.Close()
	}
}

// moment is one occasion of drawing values.
type moment struct {
	now   *layer.Now
	grain modulation.Grain
}

func (m moment) draw(key patch.Number) float64 { return m.now.Draw(key, m.grain) }

// has reports whether a key has a number in place of its word.
func (m moment) has(key patch.Number) bool { return !key.IsAuto(m.now.Patch) }

// numbered is the same moment as the nth occasion of something rarer than a step.
func (m moment) numbered(n uint64) moment {
	m.grain.Serial = n
	return m
}
