package granular

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/internal/rt/workers"
)

const (
	// MaxBlock is the most frames that a pool renders in one pass. Longer
	// blocks are cut up.
	MaxBlock = 4096

	defaultLimit = 16384 // 8192 grains of a stereo source
	maxLimit     = 1 << 20
	// spareVoices hold grains that start and end within one block.
	spareVoices = 2048
	// sharedWork is the voice-frames below which waking workers costs more
	// than it saves.
	sharedWork = 100_000
)

// PoolConfig is what a Pool keeps for life.
type PoolConfig struct {
	Rate     float64 // output frames a second
	Channels int     // outputs, up to MaxChannels
	Limit    int     // grains that may sound at once; 0 means 16384
	Workers  int     // goroutines that share a dense block; 0 means 1
	Kernel   Kernel
}

// Pool renders sampled grains. One goroutine at a time may use it, and only
// NewPool allocates.
//
// If grains are started in the order of their onsets, each before the block
// that holds its first frame, the sound is the same to the bit for any block
// sizes and any number of workers.
type Pool struct {
	rate     float64
	channels int
	limit    int
	sincs    *sincBank

	voices          []voice
	free            []int32 // places in voices
	allocatedFrames uint    // frames of the voices ever started; see busRun
	buses           [busCount]bus
	// ends has the voices' last frames. It is kept only near the limit, and is
	// empty otherwise.
	ends             timeHeap
	started, skipped int64
	fitter           fitter

	// The buses hold every voice's frames from now up to rendered.
	now, rendered       int64
	begun               int // the frames of the block that Begin began, or 0
	pass                *pass
	renderBus, sumGroup func(task, worker int) // the jobs of the pass
	team                *workers.Team
}

// NewPool returns a silent pool whose clock is at 0. Close it to end its
// workers.
func NewPool(config PoolConfig) (*Pool, error) {
	kernel, err := config.Kernel.Resolve()
	if err = cmp.Or(err, checkChannels(config.Channels)); err != nil {
		return nil, err
	}
	if !(config.Rate > 0 && finite(config.Rate)) {
		return nil, fmt.Errorf("a pool's rate must be above 0 Hz, not %v", config.Rate)
	}
	if config.Limit < 0 || config.Limit > maxLimit {
		return nil, fmt.Errorf("a pool holds 1 to %d grains, not %d", maxLimit, config.Limit)
	}
	p := &Pool{rate: config.Rate, channels: config.Channels, limit: cmp.Or(config.Limit, defaultLimit), sincs: sharedSincs()}
	places := p.limit + spareVoices
	p.voices, p.free, p.ends = make([]voice, places), make([]int32, places), make(timeHeap, 0, places)
	for i := range p.free {
		p.free[i] = int32(places - 1 - i)
	}
	for i := range p.buses {
		p.buses[i] = newBus(p.channels, places)
	}
	count := max(1, min(config.Workers, busCount))
	p.pass = newPass(p.voices, &p.buses, count, loopsFor(kernel))
	p.team, p.renderBus, p.sumGroup = workers.New(count), p.pass.renderBus, p.pass.sumGroup
	return p, nil
}

// Close ends the workers.
func (p *Pool) Close() { p.team.Close() }

// Now returns the pool's clock: the frames rendered so far.
func (p *Pool) Now() int64 { return p.now }

// Active counts the places taken by grains that sound or wait for their onset.
func (p *Pool) Active() int { return len(p.voices) - len(p.free) }

// Started counts the grains that Start has accepted.
func (p *Pool) Started() int64 { return p.started }

// Skipped counts the grains that Start has refused.
func (p *Pool) Skipped() int64 { return p.skipped }

// Start adds a copy of g and reports whether it will sound. It skips a grain
// that would exceed the pool's limit at its onset, has no source, no length or
// a value that is not finite, or passes over 256 source frames in one frame.
func (p *Pool) Start(g *Grain) bool {
	if g.Source == nil || !p.start(g) {
		p.skipped++
		return false
	}
	p.started++
	return true
}

func (p *Pool) start(g *Grain) bool {
	stride := p.stride(g)
	if !g.playable(stride, p.channels) {
		return false
	}
	ceiling := math.Ceil(g.Onset)
	first, lead := max(int64(ceiling), p.rendered), ceiling-g.Onset
	end := first + int64(math.Ceil(g.Length-lead))
	voices := 1
	if g.Channel < 0 {
		voices = g.Source.Channels()
	}
	if !p.makeRoom(voices, first) {
		return false
	}
	outline, envelopeKey := p.fitter.fit(&g.Contour, g.Length, lead, int(end-first))
	for index := range voices {
		v := p.allocate(first, end)
		v.first, v.next, v.end, v.tag = first, first, end, g.Tag
		v.outline, v.envelopeKey = *outline, envelopeKey
		v.setSource(g, stride, lead, p.sincs)
		v.route(g, index, voices, p.channels)
		if v.filtered = g.Filter.Pass != Unfiltered; v.filtered {
			v.filter = newResonator(g.Filter, p.rate)
		}
	}
	return true
}

// makeRoom reports whether more voices may start at frame first. Voices that
// will have ended by then do not count, or the block size would decide.
func (p *Pool) makeRoom(voices int, first int64) bool {
	if p.Active()+voices <= p.limit {
		return true
	}
	if len(p.ends) == 0 {
		for v := range p.each {
			p.ends.push(v.end)
		}
	}
	if p.ends.dropThrough(first); len(p.ends)+voices > p.limit {
		return false
	}
	if len(p.free) < voices {
		span := cmp.Or(p.begun, MaxBlock)
		p.advance(min(first, p.now+int64(span)), span)
	}
	return len(p.free) >= voices
}

// allocate takes a free voice and puts it on the next bus.
func (p *Pool) allocate(first, end int64) *voice {
	place := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	if ahead := len(p.free) - 4; p.begun > 0 && ahead >= 0 { // another core may have had it last
		p.voices[p.free[ahead]].claim()
	}
	b := &p.buses[p.allocatedFrames/busRun%busCount]
	b.voices = append(b.voices, place)
	p.allocatedFrames += uint(min(end-first, longVoice))
	if len(p.ends) > 0 {
		p.ends.push(end)
	}
	return &p.voices[place]
}

func (p *Pool) each(yield func(*voice) bool) {
	for i := range p.buses {
		for _, place := range p.buses[i].voices {
			if !yield(&p.voices[place]) {
				return
			}
		}
	}
}

// Begin sets the other workers to render the next frames of the grains that
// have started, and returns at once, so that the caller can start the rest of
// the block's grains meanwhile. Render must follow, for as many frames; until
// then no source may be written and no grain faded. The sound is not changed.
func (p *Pool) Begin(frames int) {
	if p.team.Workers() > 1 && p.begun == 0 && frames <= MaxBlock && p.Active()*frames >= sharedWork {
		p.begun = frames
		p.team.Begin(p.plan(p.now+int64(frames), frames, false), p.renderBus)
	}
}

// Render adds the next len(out[0]) frames to out, which has a slice for each
// channel, and moves the clock on.
func (p *Pool) Render(out [][]float32) {
	if len(out) == 0 {
		return
	}
	for at := 0; at < len(out[0]); at += MaxBlock {
		frames := min(len(out[0])-at, MaxBlock)
		dense := p.Active()*frames >= sharedWork
		p.advance(p.now+int64(frames), frames)
		p.run(groupCount, p.sumGroup, dense)
		p.pass.collect(out, at)
		p.now, p.begun = p.now+int64(frames), 0
		for i := range p.buses {
			p.buses[i].drop(frames, int(p.rendered-p.now))
		}
	}
}

// advance renders into the buses up to a frame, and frees the ended voices.
func (p *Pool) advance(until int64, span int) {
	p.team.Wait()
	until = max(until, p.rendered)
	p.run(p.plan(until, span, true), p.renderBus, int64(p.Active())*(until-p.rendered) >= sharedWork)
	for _, t := range p.pass.tasks {
		p.free, t.bus.ended = append(p.free, t.bus.ended...), t.bus.ended[:0]
	}
	p.rendered = until
	if p.ends.dropThrough(until); len(p.ends) < p.limit/2 {
		p.ends = p.ends[:0]
	}
}

// run does a job, on all the workers if it is dense.
func (p *Pool) run(tasks int, job func(task, worker int), dense bool) {
	if dense {
		p.team.Run(tasks, job)
		return
	}
	for task := range tasks {
		job(task, 0)
	}
}

// plan readies a pass over the buses that have voices, and counts them.
func (p *Pool) plan(until int64, span int, retires bool) (tasks int) {
	const cachedVoices = 1024
	s := p.pass
	s.origin, s.until, s.span, s.retires, s.crowded = p.now, until, span, retires, p.Active() > cachedVoices || p.begun > 0
	s.tasks = s.tasks[:0]
	for i := range p.buses {
		if b := &p.buses[i]; len(b.voices) > 0 {
			s.tasks = append(s.tasks, task{b, b.voices})
		}
	}
	return len(s.tasks)
}

// FadeAll fades every grain out over the next frames, and drops those that
// have not begun. Call it between Render and the next block's Start.
func (p *Pool) FadeAll(frames int) { p.FadeTagged(math.MinInt, math.MaxInt, frames) }

// FadeTagged is FadeAll for the grains whose tags are from low to high, both
// included.
func (p *Pool) FadeTagged(low, high, frames int) {
	for v := range p.each {
		if v.tag >= low && v.tag <= high {
			v.fadeOut(p.rendered, max(1, min(frames, MaxLength)))
		}
	}
	p.ends = p.ends[:0]
}
