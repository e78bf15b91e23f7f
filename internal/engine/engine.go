// Package engine turns a patch into sound: it runs the automaton, mixes the
// layers and limits the sum. Every host takes its sound from an [Engine], and
// plays it by sending an [Event].
//
// The engine has no operating system in it. Files come from the patch's
// files.System, and the count of frames is its only clock.
package engine

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

const (
	// endSeconds is the fade that keeps a sound of known length from ending on a step.
	endSeconds = 0.005
	// MuteSeconds is the fade of Mute and Stop.
	MuteSeconds = 0.02
)

// Options is what a patch does not say.
type Options struct {
	// Config has the length, workers and kernel, which the layers use too.
	automaton.Config
	// Performed says that the changes come from a player, live or in a replay.
	// A change of a very long tick then does not wait for its end.
	Performed bool
	// Player, unless nil, is the state in which the player begins.
	Player *PlayerState
	// Input is the live input, or nil.
	Input Input
	// Dry leaves out the effects, output.gain and the limiter. Layers, unless nil,
	// takes the place of the layers' sum. So the two halves of the mix can be run apart.
	Dry    bool
	Layers Input
	// Keyed sets voices aside for notes.
	Keyed bool
	// Song is played from frame 0 on.
	Song []midi.Event
	// Sounds caches the sources; nil makes a cache for this engine.
	Sounds *Sounds

	// OnEvent is told of each event as it plays, beginning with a Load at frame 0. [audio path]
	OnEvent func(Timed)
	// OnGrid sees the grid of each tick, on the goroutine that steps it. For
	// that, OnParticle and OnTick, frames are those of the output.
	OnGrid func(grid *chaos.Grid, tick *automaton.Tick, frame int64)
	// OnParticle is told of each particle, and then OnTick of its tick. [audio path]
	OnParticle func(*automaton.Tick, additive.Particle)
	OnTick     func(tick *automaton.Tick, frame int64)
}

// Engine is a patch that is playing. One goroutine, the audio path, renders it.
type Engine struct {
	options Options
	rate    int
	layout  *granular.Layout

	queue    queue
	preparer preparer
	retired  *ring.Queue[closer] // from the audio path to the preparer

	// The rest belongs to the audio path, but for its atomics.
	frame        int64 // of the mix, which is ahead of the output by the latency
	rendered     atomic.Int64
	lateTicks    atomic.Int64
	pausedFrames atomic.Int64
	current      *playback
	leaving      []*playback
	keyboard     keyboard
	meter        inputMeter
	highpass     highpass
	limiter      *limiter
	infrasound   *infrasoundMeter
	muted        bool
	muteFade     fade.Ramp // at 1 unless muted

	block *planar.Buffer // a view of the caller's buffers
	input *planar.Buffer
	alone *planar.Buffer // one playback, before its fade
}

type closer interface{ Close() }

// New returns an engine at the start of a patch. Close it to end its goroutines.
func New(p *patch.Patch, options Options) (*Engine, error) {
	if options.Sounds == nil {
		options.Sounds = NewSounds(nil)
	}
	options.Controls = new(modulation.Controls)
	options.Lockstep = options.Lockstep || options.Performed || options.Input != nil || len(options.Song) > 0
	layout := p.Layout()
	e := &Engine{
		options: options, rate: patch.OutputRate.Int(p), layout: layout,
		queue:   queue{inbox: ring.New[queued](maxWaiting), pending: make([]queued, 0, maxWaiting)},
		retired: ring.New[closer](8 * maxWaiting), leaving: make([]*playback, 0, maxLeaving),
		block: planar.NewBuffer(layout.Channels(), 0), alone: planar.NewBuffer(layout.Channels(), layer.MaxBlock),
	}
	e.limiter = newLimiter(e.rate, layout.Channels())
	e.highpass = highpass{rate: float64(e.rate), filters: make([]butterworth, layout.Channels())}
	e.infrasound = newInfrasoundMeter(e.rate, layout.Channels())
	if options.Input != nil {
		e.input = planar.NewBuffer(options.Input.Channels(), layer.MaxBlock)
	}
	if options.Player != nil {
		e.resume(options.Player)
	}
	for _, event := range options.Song {
		e.keyboard.Played = e.keyboard.Played || event.Kind == midi.NoteOn // a song of notes begins in silence
		e.queue.song = append(e.queue.song, queued{Timed: Timed{int64(math.Round(event.Seconds * float64(e.rate))), MIDI(event.Message)}})
	}
	if err := e.Send(Load{Patch: p}); err != nil {
		return nil, err
	}
	e.receive()
	e.current.fade, e.muteFade.Progress = fullyIn, e.unmuted()
	return e, nil
}

// Rate is the number of frames in a second.
func (e *Engine) Rate() int { return e.rate }

// Layout is the speakers that the engine plays on.
func (e *Engine) Layout() *granular.Layout { return e.layout }

// Latency is the limiter's look-ahead in frames. The engine mixes that far
// ahead of its output, so no event can play sooner.
func (e *Engine) Latency() int { return len(e.limiter.primer[0]) }

// Frame is how many frames Render has returned. [any goroutine]
func (e *Engine) Frame() int64 { return e.rendered.Load() }

// Render replaces out, one slice per channel, with the next frames. [audio path]
func (e *Engine) Render(out [][]float32) {
	e.receive()
	if e.frame == 0 && len(out[0]) > 0 && !e.options.Dry {
		// What the limiter gives before it has looked ahead is no part of the sound.
		e.renderBlocks(e.limiter.primer)
	}
	e.renderBlocks(out)
	e.rendered.Add(int64(len(out[0])))
}

// renderBlocks cuts out into blocks in which no event falls and the input's level holds still.
func (e *Engine) renderBlocks(out [][]float32) {
	for from := 0; from < len(out[0]); {
		frames := min(int64(len(out[0])-from), layer.MaxBlock, e.playDue())
		if e.input != nil {
			if e.frame%meterFrames == 0 {
				e.updateInputLevel()
			}
			frames = min(frames, meterFrames-e.frame%meterFrames)
		}
		e.renderBlock(e.block.View(out, from, from+int(frames)))
		from += int(frames)
	}
}

func (e *Engine) renderBlock(out [][]float32) {
	frames := len(out[0])
	var input [][]float32
	if e.input != nil {
		input = e.input.First(frames)
		e.options.Input.Read(input)
		e.meter.peak = max(e.meter.peak, planar.PeakOf(input))
	}
	planar.Clear(out)
	e.mix(e.current, out, input)
	kept := e.leaving[:0]
	for _, old := range e.leaving {
		if e.mix(old, out, input); old.fade.isOver() {
			e.retired.Push(old)
		} else {
			kept = append(kept, old)
		}
	}
	clear(e.leaving[len(kept):])
	e.leaving = kept
	e.highpass.process(out, patch.OutputHighpass.Value(e.current.patch))
	e.fadeEnd(out)
	if !e.options.Dry {
		e.limiter.process(out, ceilingOf(e.current.patch))
	}
	e.infrasound.measure(out)
	e.muteFade.Apply(out, e.unmuted(), MuteSeconds*float32(e.rate))
	e.frame += int64(frames)
}

// unmuted is the goal of the mute's fade.
func (e *Engine) unmuted() float32 {
	if e.muted {
		return 0
	}
	return 1
}

// mix adds a playback to out. The current one comes first and, unless it is
// fading in, plays straight into the silence.
func (e *Engine) mix(p *playback, out, input [][]float32) {
	if p.fade == fullyIn {
		p.render(out, input)
		return
	}
	alone := e.alone.Silence(len(out[0]))
	p.render(alone, input)
	p.fade.add(out, alone, e.rate)
}

func (e *Engine) fadeEnd(out [][]float32) {
	end := e.options.Frames
	length := min(int64(endSeconds*float64(e.rate)), end/2)
	if end == 0 || e.frame+int64(len(out[0])) <= end-length {
		return
	}
	for _, samples := range out {
		for i := max(end-length-e.frame, 0); i < int64(len(samples)); i++ {
			samples[i] *= float32(max(end-1-e.frame-i, 0)) / float32(max(length, 1))
		}
	}
}

// Display fills one display for each layer that has one, in the order of their
// tables, and returns how many it filled. tables gets the table of each. [audio path]
func (e *Engine) Display(displays []*layer.Display, tables []*patch.Table) (count int) {
	for _, s := range e.current.strips {
		if provider, ok := s.layer.(layer.DisplayProvider); ok && s.isCurrent() && count < len(displays) {
			displays[count].Clear()
			provider.Display(displays[count])
			tables[count] = s.table
			count++
		}
	}
	return count
}

// LateTicks counts the ticks that were not ready in time. [any goroutine]
func (e *Engine) LateTicks() int64 { return e.lateTicks.Load() }

// LimitedFrames counts the frames that the limiter has turned down. [any goroutine]
func (e *Engine) LimitedFrames() int64 { return e.limiter.limited.Load() }

// Report returns what the user should know about the sound so far, as
// sentences. It must not run beside Render.
func (e *Engine) Report() []string {
	return slices.Concat(e.current.report(), e.limiter.report(e.rate), e.Infrasound())
}

// Close ends the engine's goroutines, once Render has returned for the last time.
func (e *Engine) Close() {
	for unplayed, ok := e.queue.inbox.Pop(); ok; unplayed, ok = e.queue.inbox.Pop() {
		unplayed.discard()
	}
	for _, unplayed := range e.queue.pending {
		unplayed.discard()
	}
	e.queue.pending = nil
	for _, p := range append(e.leaving, e.current) {
		p.Close()
	}
	e.CloseRetired()
}
