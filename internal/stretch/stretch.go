// Package stretch is the [stretch] layer: the controls of Truax's GSAMX around
// a granular.Stretcher.
//
// Every step of 256 frames a transport decides where the head is and how fast
// it moves. For every grain, choose draws its values from the patch. Live
// input and continuous mode put a delay line between the sound and the grains.
package stretch

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/control"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// stepFrames is the time between decisions. They fall on a fixed grid, so the
// sound does not depend on the size of a block.
const stepFrames = 256

// maxVoices is the most voices at one place, once they are rounded up to give
// each harmonic as many.
const maxVoices = 2 * patch.MaxStretchVoices

type stretcher struct {
	pool      *granular.Pool
	core      *granular.Stretcher
	transport *transport
	line      *delayLine // nil if grains read the file itself
	stage     *stage
	chooser   chooser
	course    granular.Course
	view      view
}

// New returns the layer for a patch's [stretch] table.
func New(setup layer.Setup) (layer.Layer, error) {
	transport, channels, err := openSource(setup)
	if err != nil {
		return nil, err
	}
	s := &stretcher{transport: transport}
	if s.transport.reel == nil || patch.StretchMode.Of(setup.Patch) == patch.Continuous {
		channels = min(channels, setup.Layout.Channels())
		if s.line, err = newDelayLine(setup, channels); err != nil {
			return nil, err
		}
	}
	s.stage = newStage(setup.Layout, channels)
	s.pool, err = granular.NewPool(granular.PoolConfig{
		Rate: float64(setup.Rate), Channels: setup.Layout.Channels(), Kernel: setup.Kernel,
		Workers: cmp.Or(setup.Workers, runtime.GOMAXPROCS(0)),
		// Twice over, since paired grains overlap.
		Limit: 2 * maxVoices * len(s.stage.places) * s.stage.readsPerGrain,
	})
	if err != nil {
		return nil, err
	}
	s.core = granular.NewStretcher(s.pool, s.choose)
	s.chooser = newChooser(setup, len(s.stage.places))
	s.view = newView(setup.Patch, s.transport.reel)
	return s, nil
}

func openSource(setup layer.Setup) (t *transport, channels int, err error) {
	source := patch.StretchSource.Of(setup.Patch)
	if source.Kind == patch.InputSource {
		if setup.InputChannels == 0 {
			err = setup.Patch.Blame(patch.StretchSource.Param, errors.New("there is no live input; give one with --input"))
		}
		return &transport{}, setup.InputChannels, err
	}
	recording, err := setup.Recording(patch.StretchSource.Param, source, false)
	if err != nil {
		return nil, 0, err
	}
	return newFileTransport(recording), len(recording.Channels), nil
}

// Mix implements layer.Layer.
func (s *stretcher) Mix(out [][]float32, now *layer.Now) {
	start, input := s.pool.Now(), now.Input
	if s.transport.reel != nil {
		input = nil
	}
	s.chooser.attend(now, now.Frame-start)
	for from, frames := 0, len(out[0]); from < frames; {
		clock := start + int64(from)
		inStep := int(clock % stepFrames)
		if inStep == 0 {
			s.step(moment{now, now.Grain(uint64(clock/stepFrames), now.Frame+int64(from))})
		}
		to := min(frames, from+stepFrames-inStep)
		s.core.Schedule(start + int64(to))
		if s.line != nil {
			s.line.play(s.pool, s.stage, out, input, part{from, to, inStep})
		}
		from = to
	}
	if s.line == nil {
		s.pool.Render(out)
	}
}

// step sets the course for the next stepFrames.
func (s *stretcher) step(m moment) {
	if s.line == nil {
		s.course = s.transport.throughFile(m)
	} else {
		s.course = s.transport.throughLine(m, s.line, s.stage)
	}
	p := m.now.Patch
	crowd := len(patch.StretchHarmonics.Of(p))
	if s.course.Paired = patch.StretchPaired.Of(p); !s.course.Paired {
		crowd *= (int(m.draw(patch.StretchVoices)) + crowd - 1) / crowd
	}
	s.course.Direction, s.course.Crowd = patch.StretchDirection.Of(p), crowd
	if s.line != nil || !s.transport.reel.over {
		s.course.Voices = crowd * len(s.stage.places)
	}
	s.core.Steer(s.course)
}

// Perform implements layer.Performer.
func (s *stretcher) Perform(action *patch.Param) {
	if action == patch.StretchNext {
		s.transport.skipping = true
	}
}

// Report implements layer.Reporter.
func (s *stretcher) Report() []string {
	if s.pool.Skipped() == 0 {
		return nil
	}
	return []string{fmt.Sprintf("stretch skipped %d of %d grains; a grain can be transposed up by 8 octaves at most",
		s.pool.Skipped(), s.pool.Skipped()+s.pool.Started())}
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
	grain control.Grain
}

func (m moment) draw(key patch.Number) float64 { return m.now.Draw(key, m.grain) }

// has reports whether a key has a number in place of its word.
func (m moment) has(key patch.Number) bool { return !key.IsAuto(m.now.Patch) }

// numbered is the same moment as the nth occasion of something rarer than a step.
func (m moment) numbered(n uint64) moment {
	m.grain.Serial = n
	return m
}
