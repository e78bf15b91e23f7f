package additive

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/chaosynth/chaosynth/granular"
)

// Config fixes what a Synth can play. All of its memory is set aside by New.
type Config struct {
	Rate      int // frames per second
	Layout    *granular.Layout
	Partials  int // the most in one particle, up to 1<<20
	Particles int // the most that sound at once, up to 4096; times Partials, up to 1<<24
	Workers   int // goroutines that share a large bank; 0 is one per processor
	Kernel    granular.Kernel
}

const (
	maxPartials  = 1 << 20
	maxParticles = 1 << 12
	maxSines     = 1 << 24
)

func (c Config) check() error {
	switch {
	case c.Rate < 1:
		return fmt.Errorf("the sample rate must be positive, not %d", c.Rate)
	case c.Layout == nil || c.Layout.Channels() == 0:
		return errors.New("a speaker layout is needed")
	case c.Partials < 1 || c.Partials > maxPartials:
		return fmt.Errorf("a particle has 1 to %d partials, not %d", maxPartials, c.Partials)
	case c.Particles < 1 || c.Particles > maxParticles:
		return fmt.Errorf("1 to %d particles can sound at once, not %d", maxParticles, c.Particles)
	case c.Partials > maxSines/c.Particles:
		return fmt.Errorf("%d particles of %d partials are more than %d sines at once", c.Particles, c.Partials, maxSines)
	case c.Workers < 0:
		return fmt.Errorf("the number of workers cannot be %d", c.Workers)
	}
	return nil
}

// Synth plays particles. Start and Mix never allocate, and the sound is the
// same to the bit for any number of workers and any size of block. One
// goroutine at a time may use a Synth.
type Synth struct {
	polyphony int
	playing   []*activeParticle // in the order of starting, which is the order of summing
	idle      []*activeParticle
	tracks    *tracks
	router    router
	renderer  *renderer
	envelope  []float32
}

// New returns a silent Synth. Close it to end its workers.
func New(c Config) (*Synth, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	kernel, err := c.Kernel.Resolve()
	if err != nil {
		return nil, err
	}
	if c.Workers == 0 {
		c.Workers = runtime.GOMAXPROCS(0)
	}
	oscillators, batches := bankCapacity(c.Layout, c.Partials)
	// Spare voices hold particles that are started while those that they
	// will replace still sound.
	voices := 2*c.Particles + 2
	s := &Synth{
		polyphony: c.Particles,
		playing:   make([]*activeParticle, 0, voices),
		idle:      make([]*activeParticle, voices),
		tracks:    newTracks(c),
		renderer:  newRenderer(kernelsFor(kernel), c.Workers, oscillators, batches),
		envelope:  make([]float32, segmentFrames),
	}
	for i := range s.idle {
		s.idle[i] = newVoice(c.Layout.Channels(), oscillators, batches)
	}
	return s, nil
}

// Start schedules a particle. Call it in order of onset, before the Mix that
// reaches the onset; of a late particle only the rest is played.
//
// It returns false, and skips the particle, if Config.Particles others will
// be sounding at its onset. It may also do so if more than that many are
// already waiting for theirs.
func (s *Synth) Start(p Particle) bool {
	if p.Length <= 0 {
		return true
	}
	if len(s.idle) == 0 || s.outlasting(p.Onset) >= s.polyphony {
		return false
	}
	v := s.idle[len(s.idle)-1]
	s.idle = s.idle[:len(s.idle)-1]
	s.playing = append(s.playing, v)

	v.timing, v.envelope, v.rendered = s.tracks.follow(p), p.Envelope, segment{}
	s.router.arrange(&v.bank, s.tracks.current)
	return true
}

// outlasting counts the particles that have not ended by a frame.
func (s *Synth) outlasting(frame int64) (count int) {
	for _, v := range s.playing {
		if v.end() > frame {
			count++
		}
	}
	return count
}

// Mix adds the sound from the given frame on to out, which holds one slice for
// each channel of the layout, all of one length. Each call should begin where
// the last one ended.
func (s *Synth) Mix(out [][]float32, frame int64) {
	end := frame + int64(len(out[0]))
	playing := s.playing[:0]
	for _, v := range s.playing {
		s.mixVoice(out, frame, v)
		if v.end() > end {
			playing = append(playing, v)
		} else {
			s.idle = append(s.idle, v)
		}
	}
	s.playing = playing
}

func (s *Synth) mixVoice(out [][]float32, frame int64, v *activeParticle) {
	if len(v.batches) == 0 {
		return
	}
	end := min(frame+int64(len(out[0])), v.end())
	for at := max(frame, v.onset); at < end; {
		age := int(at - v.onset)
		if age >= v.rendered.end || age < v.rendered.start {
			s.renderer.render(v, v.segmentAt(age))
		}
		envelope := s.envelope[:min(int64(v.rendered.end-age), end-at)]
		v.envelope.Fill(envelope, age, v.length)
		for channel := range v.sound {
			s.renderer.addProduct(out[channel][at-frame:], v.sound[channel][age-v.rendered.start:], envelope)
		}
		at += int64(len(envelope))
	}
}

// Close ends the workers. The Synth still plays, on the caller's goroutine.
func (s *Synth) Close() { s.renderer.team.Close() }
