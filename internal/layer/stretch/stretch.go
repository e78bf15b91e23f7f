// Package stretch is the [stretch] layer: the controls of Truax's GSAMX around
// a granular.Stretcher.
//
// Every step of 256 frames a transport decides where the head is and how fast
// it moves. For every grain, choose draws its values from the patch. Live
// input and continuous mode put a delay line between the sound and the grains.
package stretch

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// stepFrames is the time between decisions. They fall on a fixed grid, so the
// sound does not depend on the size of a block.
const stepFrames = 256

// maxVoices is the most voices at one place, once they are rounded up to give
// each harmonic as many.
const maxVoices = 2 * patch.MaxStretchVoices

type stretcher struct {
	pool             *granular.Pool
	core             *granular.Stretcher
	transport        *transport
	line             *delayLine        // nil if grains read the file itself
	preparedSource   *preparedSource   // nil unless unrelated voices read a file
	lookaheadLimiter *lookaheadLimiter // nil unless the prepared source is loud
	routing          *routing
	chooser          chooser
	course           granular.Course
	view             view
}

// New returns the layer for a patch's [stretch] table.
func New(setup layer.Setup) (layer.Layer, error) {
	s := &stretcher{}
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
	s.routing = newRouting(setup.Layout, channels)
	s.pool, err = granular.NewPool(granular.PoolConfig{
		Rate: float64(setup.Rate), Channels: setup.Layout.Channels(), Kernel: setup.Kernel,
		Workers: cmp.Or(setup.Workers, runtime.GOMAXPROCS(0)),
		// Twice over, since paired grains overlap.
		Limit: 2 * maxVoices * len(s.routing.places) * s.routing.readsPerGrain,
	})
	if err != nil {
		return nil, err
	}
	s.core = granular.NewStretcher(s.pool, s.choose)
	s.chooser = newChooser(setup, len(s.routing.places))
	s.view = newView(setup.Patch, s.transport.segmentPlayer)
	return s, nil
}

// open readies the source, and returns how many channels it has.
func (s *stretcher) open(setup layer.Setup) (channels int, err error) {
	p := setup.Patch
	source := patch.StretchSource.Of(p)
	if source.IsInput() {
		s.transport = &transport{}
		return setup.InputChannels, nil
	}
	recording, err := setup.Recording(patch.StretchSource.Param, source, false)
	if err != nil {
		return 0, err
	}
	if recording, err = forSpeakers(recording, setup.Layout); err != nil {
		return 0, err
	}
	s.transport = newFileTransport(recording)
	if patch.StretchMode.Of(p) != patch.Continuous && !patch.StretchPaired.Of(p) {
		if s.preparedSource, err = newPreparedSource(recording); err != nil {
			return 0, err
		}
		// The channels of Ambisonics cannot have gains of their own.
		if s.preparedSource.loud && len(setup.Layout.Speakers()) > 0 {
			s.lookaheadLimiter = newLookaheadLimiter(setup.Rate, setup.Layout.Channels())
		}
	}
	return len(recording.Channels), nil
}

// Mix implements layer.Layer.
func (s *stretcher) Mix(out [][]float32, now *layer.Now) {
	start, input := s.pool.Now(), now.Input
	if s.transport.segmentPlayer != nil {
		input = nil
	}
	s.chooser.update(now, now.Frame-start)
	for from, frames := 0, len(out[0]); from < frames; {
		clock := start + int64(from)
		inStep := int(clock % stepFrames)
		if inStep == 0 {
			s.step(moment{now, now.Grain(uint64(clock/stepFrames), now.Frame+int64(from))})
		}
		to := min(frames, from+stepFrames-inStep)
		s.core.Schedule(start + int64(to))
		if s.line != nil {
			s.line.play(s.pool, s.routing, out, input, part{from, to, inStep})
		}
		from = to
	}
	switch {
	case s.lookaheadLimiter != nil:
		s.pool.Render(s.lookaheadLimiter.grains.Silence(len(out[0])))
		s.lookaheadLimiter.mix(out, s.chooser.headroom)
	case s.line == nil:
		s.pool.Render(out)
	}
}

// step sets the course for the next stepFrames.
func (s *stretcher) step(m moment) {
	if s.line == nil {
		s.course = s.transport.throughFile(m)
	} else {
		s.course = s.transport.throughLine(m, s.line, s.routing)
	}
	p := m.now.Patch
	crowd := len(patch.StretchHarmonics.Of(p))
	if s.course.Paired = patch.StretchPaired.Of(p); !s.course.Paired {
		crowd *= (int(m.draw(patch.StretchVoices)) + crowd - 1) / crowd
	}
	s.course.Direction, s.course.Crowd = patch.StretchDirection.Of(p), crowd
	if s.line != nil || !s.transport.segmentPlayer.over {
		s.course.Voices = crowd * len(s.routing.places)
	}
	if s.preparedSource != nil {
		s.core.Steer(s.preparedSource.follow(s.course))
	} else {
		s.core.Steer(s.course)
	}
}

// HandleAction implements layer.ActionHandler.
func (s *stretcher) HandleAction(action *patch.Param) {
	if action == patch.StretchNext {
		s.transport.skipping = true
	}
}

// Report implements layer.Reporter.
func (s *stretcher) Report() []string {
	var notices []string
	if skipped := s.pool.Skipped(); skipped > 0 {
		notices = append(notices, fmt.Sprintf("stretch skipped %d of %d grains; a grain can be transposed up by 8 octaves at most",
			skipped, skipped+s.pool.Started()))
	}
	if r := s.transport.segmentPlayer; r != nil && r.wrapped {
		notices = append(notices, fmt.Sprintf("stretch.start lay past the end of the sound, which lasts %.4gs, and went round to its beginning", r.frames()/r.source.Rate()))
	}
	if s.lookaheadLimiter != nil && s.lookaheadLimiter.deepestCut() >= 0.1 {
		notices = append(notices, fmt.Sprintf("stretch held its voices' swells down by up to %.1f dB; lower output.gain by %.0f dB to leave them free",
			s.lookaheadLimiter.deepestCut(), math.Ceil(s.lookaheadLimiter.deepestCut())))
	}
	return notices
}

// Close implements layer.Layer.
func (s *stretcher) Close() {
	s.pool.Close()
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
