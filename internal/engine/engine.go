// Package engine turns a patch into sound: it runs the automaton, mixes the
// layers and limits the sum. A file, a sound card and the window all take
// their sound from an [Engine], so what plays is what renders.
package engine

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// endSeconds is the fade that keeps a sound of known length from ending on a step.
const endSeconds = 0.005

// maxMessages is how many changes can wait for one block.
const maxMessages = 1024

// Options is what a patch does not say.
type Options struct {
	// Config has the length, workers and kernel, which the layers use too.
	automaton.Config
	// Input is the live input, or nil.
	Input Input
	// Keyed sets voices aside for the notes of Song and Receive.
	Keyed bool
	// Song is played from frame 0 on.
	Song []midi.Event
	// Sounds caches the sources; nil makes a cache for this engine.
	Sounds *Sounds

	// OnParticle is told of each particle, and then OnTick of its tick, with
	// the frame of the output at which that begins. Both run on the audio path.
	OnParticle func(*automaton.Tick, additive.Particle)
	OnTick     func(tick *automaton.Tick, frame int64)
}

// Input is sound that comes in while the engine plays.
type Input interface {
	Channels() int
	// Read fills block, with silence if there is nothing. It runs on the audio path.
	Read(block [][]float32)
}

// Engine is a patch that is playing. Render and Show belong to the audio path,
// on one goroutine; the methods that change the sound may be called from any.
type Engine struct {
	options Options
	rate    int
	layout  *granular.Layout

	frame   int64 // of the mix, which the limiter delays
	current *performance
	leaving []*performance
	limiter *limiter
	block   *Buffer // a view of the caller's buffers
	input   *Buffer
	dry     *Buffer // for fading a performance

	ear      ear
	keyboard keyboard
	song     []midi.Event // still to come

	receiving sync.Mutex
	received  *ring.Queue[midi.Message]
	overrun   atomic.Bool // a message found no room

	director  director
	messages  *ring.Queue[func()] // from the director to the audio path
	retired   *ring.Queue[closer] // and back
	lateTicks atomic.Int64
}

type closer interface{ Close() }

// New returns an engine at the start of a patch. Close it to end its goroutines.
func New(p *patch.Patch, options Options) (*Engine, error) {
	if options.Sounds == nil {
		options.Sounds = NewSounds(nil)
	}
	if options.Controls == nil {
		options.Controls = new(modulation.Controls)
	}
	options.Lockstep = options.Lockstep || options.Input != nil || len(options.Song) > 0
	e := &Engine{
		song: options.Song, received: ring.New[midi.Message](maxWaitingMIDI),
		options: options, rate: patch.OutputRate.Int(p), layout: p.Layout(),
		leaving:  make([]*performance, 0, maxLeaving),
		messages: ring.New[func()](maxMessages), retired: ring.New[closer](8 * maxMessages),
	}
	channels := e.layout.Channels()
	e.limiter = newLimiter(e.rate, channels)
	e.block, e.dry = NewBuffer(channels, 0), NewBuffer(channels, layer.MaxBlock)
	if options.Input != nil {
		e.input = NewBuffer(options.Input.Channels(), layer.MaxBlock)
	}
	var err error
	if e.current, err = e.newPerformance(p); err != nil {
		return nil, err
	}
	// A song of notes begins in silence.
	e.keyboard.Played = slices.ContainsFunc(e.song, func(event midi.Event) bool { return event.Kind == midi.NoteOn })
	e.current.fade = fullyIn
	e.director.follow(p, e.current)
	return e, nil
}

// Rate is the number of frames in a second.
func (e *Engine) Rate() int { return e.rate }

// Layout is the speakers that the engine plays on.
func (e *Engine) Layout() *granular.Layout { return e.layout }

// Render replaces out, one slice per channel, with the next frames.
func (e *Engine) Render(out [][]float32) {
	for range e.messages.Len() {
		message, _ := e.messages.Pop()
		message()
	}
	e.hearPlayer()
	if e.frame == 0 {
		// What the limiter gives before it has looked ahead is no part of the sound.
		e.renderCut(e.limiter.primer)
	}
	e.renderCut(out)
}

// renderCut cuts out into blocks in which the song and the input's level hold still.
func (e *Engine) renderCut(out [][]float32) {
	for from := 0; from < len(out[0]); {
		frames := min(int64(len(out[0])-from), layer.MaxBlock, e.hearSong())
		if e.input != nil {
			if e.frame%listenFrames == 0 {
				e.takeLevel()
			}
			frames = min(frames, listenFrames-e.frame%listenFrames)
		}
		e.render(e.block.View(out, from, from+int(frames)))
		from += int(frames)
	}
}

func (e *Engine) render(out [][]float32) {
	frames := len(out[0])
	var input [][]float32
	if e.input != nil {
		input = e.input.First(frames)
		e.options.Input.Read(input)
		e.listen(input)
	}
	silence(out)
	e.perform(e.current, out, input)
	kept := e.leaving[:0]
	for _, old := range e.leaving {
		if e.perform(old, out, input); old.fade.isOver() {
			e.retired.Push(old)
		} else {
			kept = append(kept, old)
		}
	}
	clear(e.leaving[len(kept):])
	e.leaving = kept
	e.fadeEnd(out)
	e.limiter.process(out)
	e.frame += int64(frames)
}

// perform adds a performance to out. The current one comes first and, unless
// it is fading in, plays straight into the silence.
func (e *Engine) perform(p *performance, out, input [][]float32) {
	if p.fade == fullyIn {
		p.play(out, input)
		return
	}
	alone := e.dry.First(len(out[0]))
	silence(alone)
	p.play(alone, input)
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

// Show fills one display for each layer that has one, in the order of their
// tables, and returns how many it filled. tables gets the table of each.
func (e *Engine) Show(displays []*layer.Display, tables []*patch.Table) (count int) {
	for _, v := range e.current.voices {
		if shower, ok := v.layer.(layer.DisplayProvider); ok && v.isCurrent() && count < len(displays) {
			displays[count].Clear()
			shower.Display(displays[count])
			tables[count] = v.table
			count++
		}
	}
	return count
}

// LateTicks counts the ticks that were not ready in time. Any goroutine may ask.
func (e *Engine) LateTicks() int64 { return e.lateTicks.Load() }

// LimitedFrames counts the frames that the limiter has turned down. Any goroutine may ask.
func (e *Engine) LimitedFrames() int64 { return e.limiter.limited.Load() }

// Report returns what the user should know about the sound so far, as
// sentences. It must not run beside Render.
func (e *Engine) Report() []string {
	return append(e.current.report(), e.limiter.report(e.rate)...)
}

// Close ends the engine's goroutines, once Render has returned for the last time.
func (e *Engine) Close() {
	for message, ok := e.messages.Pop(); ok; message, ok = e.messages.Pop() {
		message() // it may hold new layers
	}
	for _, p := range append(e.leaving, e.current) {
		p.Close()
	}
	e.Tidy()
}
