package stretch

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// maxVoices is the most voices at one place, once they are rounded up to give
// each harmonic as many.
const maxVoices = 2 * patch.MaxStretchVoices

// grains is Truax's method. For every grain, choose draws its values from the patch.
type grains struct {
	head
	pool             *granular.Pool
	core             *granular.Stretcher
	preparedSource   *preparedSource   // nil unless unrelated voices read a file
	lookaheadLimiter *lookaheadLimiter // nil unless the prepared source is loud
	rumbleFilter     *rumbleFilter
	chooser          chooser
	course           granular.Course
	ratio            float64 // of its pitch to the patch's
	sounding         []granular.Sounding
	wet              *planar.Buffer
}

func newGrains(setup layer.Setup, h head) (_ voiceMethod, err error) {
	var prepared *preparedSource
	if h.line == nil && !patch.StretchPaired.Of(setup.Patch) {
		if prepared, err = newPreparedSource(h.recording); err != nil {
			return nil, err
		}
	}
	return (&grains{head: h, preparedSource: prepared}).another(setup)
}

func (s *grains) another(setup layer.Setup) (_ voiceMethod, err error) {
	h, outputs := s.head, setup.Layout.Channels()
	s = &grains{
		head: h, preparedSource: s.preparedSource, ratio: 1,
		chooser: newChooser(setup, len(h.routing.places)), rumbleFilter: newRumbleFilter(setup),
		sounding: make([]granular.Sounding, 0, layer.MaxMarks), wet: planar.NewBuffer(outputs, layer.MaxBlock),
	}
	// The channels of Ambisonics cannot have gains of their own.
	if s.preparedSource != nil && s.preparedSource.loud && !h.routing.isAmbisonic {
		s.lookaheadLimiter = newLookaheadLimiter(setup.Rate, outputs)
	}
	s.pool, err = granular.NewPool(granular.PoolConfig{
		Rate: float64(setup.Rate), Channels: outputs, Kernel: setup.Kernel,
		Workers: cmp.Or(setup.Workers, runtime.GOMAXPROCS(0)),
		// A grain may read every channel, and paired grains overlap.
		Limit: maxVoices * len(h.routing.places) * max(h.routing.channels, 2*h.routing.readsPerGrain),
	})
	if err != nil {
		return nil, err
	}
	s.core = granular.NewStretcher(s.pool, s.choose)
	return s, nil
}

func (s *grains) transpose(ratio float64) { s.ratio = ratio }

func (s *grains) restart() {
	if s.core.Restart(); s.lookaheadLimiter != nil {
		s.lookaheadLimiter.clear()
	}
}

func (s *grains) begin(now *layer.Now, clock int64) { s.chooser.update(now, now.Frame-clock) }

func (s *grains) steer(m moment, course granular.Course) {
	p := m.now.Patch
	crowd := len(patch.StretchHarmonics.Of(p))
	if course.Paired = patch.StretchPaired.Of(p); !course.Paired {
		crowd *= (int(m.draw(patch.StretchVoices)) + crowd - 1) / crowd
	}
	course.Direction, course.Crowd = patch.StretchDirection.Of(p), crowd
	if !s.isOver() {
		course.Voices = crowd * len(s.routing.places)
	}
	if s.course = course; s.preparedSource != nil {
		course = s.preparedSource.follow(course)
	}
	s.core.Steer(course)
}

func (s *grains) schedule(until int64) { s.core.Schedule(until) }

func (s *grains) render(out [][]float32) {
	alternates := patch.StretchDirection.Of(s.chooser.patch) == granular.Alternating
	if s.lookaheadLimiter == nil && !alternates && s.rumbleFilter.isOff() {
		s.pool.Render(out)
		return
	}
	wet := s.wet.Silence(len(out[0]))
	s.pool.Render(wet)
	s.rumbleFilter.run(wet, alternates)
	if s.lookaheadLimiter != nil {
		s.lookaheadLimiter.mix(out, wet, s.chooser.headroom)
	} else {
		planar.Add(out, wet, 0)
	}
}

func (s *grains) fits(*patch.Patch) bool { return true }

func (s *grains) display(d *layer.Display, shown extent) {
	if s.preparedSource != nil {
		shown.first += s.preparedSource.lead
	}
	d.Grains, d.Skipped = d.Grains+s.pool.Active()/s.routing.readsPerGrain, d.Skipped+s.pool.Skipped()
	for _, g := range s.pool.Sounding(s.sounding) {
		d.Mark(layer.Mark{
			Position: shown.across(g.Position), Speed: float32(g.Speed), Level: float32(g.Level),
			Degrees: s.routing.places[g.Tag].degrees, Distance: 1,
		})
	}
}

func (s *grains) report() (notices []string) {
	if skipped := s.pool.Skipped(); skipped > 0 {
		notices = append(notices, fmt.Sprintf("stretch skipped %d of %d grains; a grain can be transposed up by 8 octaves at most",
			skipped, skipped+s.pool.Started()))
	}
	if s.lookaheadLimiter != nil && s.lookaheadLimiter.deepestCut() >= 0.1 {
		notices = append(notices, fmt.Sprintf("stretch held its voices' swells down by up to %.1f dB; lower output.gain by %.0f dB to leave them free",
			s.lookaheadLimiter.deepestCut(), math.Ceil(s.lookaheadLimiter.deepestCut())))
	}
	return notices
}

func (s *grains) close() { s.pool.Close() }
