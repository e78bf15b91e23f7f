package granular

import "math"

// MaxVoices is the most streams of grains in a Stretcher.
const MaxVoices = 1 << voiceBits

const voiceBits = 11

// Direction is the way that a Stretcher's grains read.
type Direction uint8

// The directions.
const (
	Forward Direction = iota
	Reverse
	// Alternating reads forward while the head is on and backward while it is
	// off, which modulates the phase at the rate of the off:on cycle.
	Alternating
)

// Course is how a Stretcher moves through a source, until it is given another.
type Course struct {
	Source *Source
	// Position is the source frame at the head when the course is set.
	Position float64
	// Grains read only the source frames from From up to To.
	From, To float64
	// Factor is how many times longer the sound becomes: (off+on)/on.
	// +Inf stops the head.
	Factor float64
	// On is the frames for which the head moves in each off:on cycle, and Tempo
	// its speed while it does. With On 0 it moves evenly; Tempo 0 means 1.
	On, Tempo float64
	Direction Direction
	// Voices is the number of streams, and Crowd how many of them share one
	// output. Gains are scaled so that an output is as loud as the source.
	Voices, Crowd int
	// Paired starts each voice's next grain as its last begins to fall, moved
	// by up to 11 ms to where their waveforms match best.
	Paired bool
}

// Cue is the next grain of a voice. The Stretcher sets Source, Onset and
// Position, and the caller the rest.
type Cue struct {
	Grain
	// Offset is how many source frames behind the head the grain's middle lies.
	Offset float64
	// Delay is the frames of silence after the grain. With a Length of 0 the
	// voice only waits for that long.
	Delay float64
}

// Stretcher is the variable-rate granulation of Barry Truax ("Discovering
// Inner Complexity", Computer Music Journal 18:2, 1994). A head moves through
// the source more slowly than real time, while voices take one grain after
// another from around it at their own speed, so that length and pitch part ways.
//
// It makes no random choice and does not allocate. Its sound does not depend on
// block sizes if courses are set at the same frames.
type Stretcher struct {
	pool   *Pool
	choose func(voice int, cue *Cue)
	cue    Cue

	course  Course
	since   int64   // when the course was set
	now     int64   // how far grains are scheduled
	pace    float64 // source frames for each output frame, on average
	cycle   float64 // frames of one off:on cycle, or 0
	phase   float64 // frames into the cycle when the course was set
	streams [MaxVoices]stream
	// due has each running voice's next onset, with the voice in the low bits.
	due     onsetQueue
	unison  unison
	aligner aligner
}

// stream is the state of one voice.
type stream struct {
	onset         float64
	running       bool
	waited, begun bool
	astray        bool // its last grain did not keep pace with the head
	// A paired voice's last grain falls for release frames from position resume.
	release, resume float64
}

// NewStretcher returns a silent stretcher that starts its grains in pool. It
// calls choose for each grain, in the order of their onsets, with a cue that
// needs at least a Length, a Speed and Gains.
func NewStretcher(pool *Pool, choose func(voice int, cue *Cue)) *Stretcher {
	return &Stretcher{pool: pool, choose: choose, now: pool.now, since: pool.now}
}

// Steer sets the course from the frame that Schedule has reached. Grains that
// have started are not affected. A course without a source, or whose factor is
// not above 0, stops the voices.
func (s *Stretcher) Steer(course Course) {
	if course.Source == nil || !(course.Factor > 0) {
		s.course.Voices = 0
		return
	}
	if course.Tempo == 0 {
		course.Tempo = 1
	}
	course.Voices, course.On = min(course.Voices, MaxVoices), min(course.On, maxPosition)
	s.pace = course.Tempo * course.Source.rate / s.pool.rate / course.Factor
	s.phase += float64(s.now - s.since)
	s.course, s.since, s.cycle = course, s.now, 0
	if course.On > 0 && course.Factor > 1 {
		s.cycle = min(course.On*course.Factor, maxOnset)
		s.phase = s.phaseAt(s.now)
	}
	for voice := range course.Voices {
		if st := &s.streams[voice]; !st.running {
			*st = stream{onset: float64(s.now), running: true}
			s.due.add(s.now<<voiceBits | int64(voice))
		}
	}
}

// Schedule starts the grains that begin before a frame of the pool's clock.
func (s *Stretcher) Schedule(until int64) {
	limit := min(until, maxOnset-1) << voiceBits
	for turn, ok := s.due.takeBefore(limit); ok; turn, ok = s.due.takeBefore(limit) {
		onset, voice := turn>>voiceBits, int(turn&(MaxVoices-1))
		st := &s.streams[voice]
		if voice >= s.course.Voices {
			s.unison.note(st, false)
			st.running = false
			continue
		}
		wait := s.sound(voice, onset)
		if math.IsNaN(wait) {
			wait = 0
		}
		st.onset += clamp(wait, 1, MaxLength)
		s.due.add(int64(st.onset)<<voiceBits | int64(voice))
	}
	s.now = max(s.now, until)
}

// sound starts a voice's grain and returns the frames until its next. Onsets
// and positions are whole frames, so an untransposed grain is a plain copy.
func (s *Stretcher) sound(voice int, onset int64) (wait float64) {
	cue, st := &s.cue, &s.streams[voice]
	*cue = Cue{}
	cue.Source, cue.Onset = s.course.Source, float64(onset)
	s.choose(voice, cue)
	if !(cue.Delay > 0) {
		cue.Delay = 0
	}
	if !(cue.Length > 0) {
		st.waited = true
		return cue.Delay
	}
	if s.course.Paired {
		return s.soundPaired(st, onset)
	}
	duty := 1.0
	if cue.Delay > 0 {
		duty = cue.Length / (cue.Length + cue.Delay)
	}
	first := !st.begun
	if first {
		// Voices are spread over one period by a share of the delay before their
		// first grains, and by the lengths of those.
		share := (float64(voice) + 0.5) / float64(s.course.Voices)
		if !st.waited && cue.Delay >= 1 {
			st.waited = true
			return cue.Delay * float64(voice) / float64(s.course.Voices)
		}
		// The period is that of the grains as they fit, which a short source cuts.
		fitted := cue.Grain
		if s.pool.fit(&fitted, s.course.From, s.course.To); fitted.Length >= 1 {
			cue.Length = fitted.Length
		}
		cue.Length, st.begun = cue.Length*(0.5+share), true
	}
	wanted := cue.Length
	if s.place(onset, 0); cue.Length < 1 {
		return wanted + cue.Delay
	}
	if s.start(s.level(st, duty)); first {
		return wanted + cue.Delay
	}
	return cue.Length + cue.Delay
}

func (s *Stretcher) start(gain float64) bool {
	for c := range s.pool.channels {
		s.cue.Gains[c] *= float32(gain)
	}
	return s.pool.Start(&s.cue.Grain)
}
