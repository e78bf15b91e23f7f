package engine

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// maxLeaving is how many replaced layers, or patches, can fade out at once.
const maxLeaving = 16

// playback is one patch from its frame 0 on: an automaton and its layers.
type playback struct {
	engine    *Engine
	patch     *patch.Patch
	automaton *automaton.Automaton
	strips    []*strip // by the rank of their tables
	fade      crossfade
	pause     pauseFade

	began    atomic.Int64 // the output's frame at its frame 0
	nextTick atomic.Int64 // frame
	replaced atomic.Bool

	now       layer.Now
	evaluator *modulation.Evaluator
	gain      layer.Smoother
	gains     []float32
	stirs     uint64
	listens   bool   // to the live input
	inexact   uint32 // a bit for each reason that has been logged

	block, input, scratch *planar.Buffer
}

func (e *Engine) newPlayback(p *patch.Patch) (*playback, error) {
	listens, err := e.checkInput(p)
	if err != nil {
		return nil, err
	}
	p, strips, err := e.newStrips(p, nil)
	if err != nil {
		return nil, err
	}
	channels := e.layout.Channels()
	made := &playback{
		engine: e, patch: p, evaluator: e.newEvaluator(p), listens: listens,
		strips: make([]*strip, 0, len(constructors)+maxLeaving),
		now:    layer.Now{Rate: float64(e.rate)},
		gain:   layer.Smoother{Key: patch.OutputGain, Convert: layer.Amplitude},
		gains:  make([]float32, layer.MaxBlock),
		block:  planar.NewBuffer(channels, 0), scratch: planar.NewBuffer(channels, layer.MaxBlock),
	}
	if e.input != nil {
		made.input = planar.NewBuffer(e.options.Input.Channels(), 0)
	}
	if e.options.Keyed {
		made.now.Keyboard = &e.keyboard.Keyboard
	}
	for _, s := range strips {
		s.fade = fullyIn
		made.insert(s)
	}
	if made.automaton, err = automaton.New(p, made.automatonConfig()); err != nil {
		made.closeStrips()
		return nil, err
	}
	return made, nil
}

func (p *playback) automatonConfig() automaton.Config {
	config := p.engine.options.Config
	if onGrid := p.engine.options.OnGrid; onGrid != nil {
		config.Watch = func(grid *chaos.Grid, tick *automaton.Tick) {
			if !p.replaced.Load() {
				onGrid(grid, tick, p.began.Load()+int64(math.Round(tick.Seconds*float64(p.engine.rate))))
			}
		}
	}
	return config
}

// logInexact logs each reason once.
func (p *playback) logInexact(reason Inexact) {
	if bit := uint32(1) << reason; p.inexact&bit == 0 {
		p.inexact |= bit
		p.engine.log(reason)
	}
}

// render writes the next frames into a silent block, cutting it at each tick.
func (p *playback) render(out, input [][]float32) {
	now := &p.now
	for from, frames := 0, len(out[0]); from < frames; {
		if now.Frame == p.nextTick.Load() {
			p.beginTick()
		}
		to := from + p.pause.limit(int(min(int64(frames-from), p.nextTick.Load()-now.Frame)))
		now.TimeHeld = p.pause.isComplete()
		if input != nil {
			now.Input = p.input.View(input, from, to)
		}
		p.mix(p.block.View(out, from, to))
		if onTick := p.engine.options.OnTick; now.OnTick && onTick != nil {
			onTick(now.Tick, p.engine.frame+int64(from))
		}
		p.passTime(to - from)
		now.OnTick, now.Frame, from = false, now.Frame+int64(to-from), to
	}
}

func (p *playback) beginTick() {
	if p.input != nil {
		p.stir()
	}
	tick, late := p.automaton.Next()
	if late {
		p.engine.lateTicks.Add(1)
		p.logInexact(LateTick)
	}
	// A patch that is fading out only lets its particles ring.
	p.now.Tick, p.now.OnTick = tick, !tick.Last && !p.fade.leaving
	next := p.now.Frame + tick.Frames
	if end := p.engine.options.Frames; p.now.Frame < end {
		next = min(next, end) // so that the last step is taken even if the sound ends within a tick
	}
	p.nextTick.Store(next)
}

func (p *playback) mix(out [][]float32) {
	now, onTick, options := &p.now, p.now.OnTick, &p.engine.options
	if options.Layers != nil {
		options.Layers.Read(out)
	}
	for _, s := range p.strips {
		if isEffect := s.table.Role == patch.Effect; isEffect && options.Dry || !isEffect && options.Layers != nil {
			continue
		}
		now.OnTick = onTick && !s.fade.leaving
		s.mix(out, now, p.scratch, &p.pause)
	}
	now.OnTick = onTick
	p.strips = slices.DeleteFunc(p.strips, func(s *strip) bool { return s.fade.isOver() && p.engine.retired.Push(s) })

	if options.Dry {
		return
	}
	setPatch(now, p.patch, p.evaluator)
	gains := p.gains[:len(out[0])]
	if flat := p.gain.Fill(gains, now); flat && gains[0] == 1 {
		return
	}
	for _, samples := range out {
		for i, gain := range gains {
			samples[i] *= gain
		}
	}
}

// adopt applies a change on the audio path.
func (p *playback) adopt(c *change) {
	p.patch, p.listens = c.patch, c.listens
	if c.cutsTick {
		p.nextTick.Store(p.now.Frame)
	}
	if c.automaton != nil {
		c.movesGrid = true
		c.automaton.TakeOver(p.automaton, float64(p.nextTick.Load())/p.now.Rate, c.inherit, p.now.Paused)
		p.engine.retired.Push(p.automaton)
		p.automaton = c.automaton
	}
	p.automaton.Use(c.settings)
	if c.movesGrid {
		p.noteGridMoved()
	}
	for _, s := range p.strips {
		if c.lingering[s.table] == s {
			s.lingers, s.fade.dip = true, c.crossed[s.table]
			continue
		}
		replaced := slices.ContainsFunc(c.strips, func(fresh *strip) bool { return fresh.table == s.table })
		if replaced || s.lingers || !c.patch.Has(s.table) {
			s.fade.leaving = true
		}
		if !s.fade.leaving {
			s.patch, s.fade.dip = c.patch, c.dips[s.table]
		}
	}
	for _, fresh := range c.strips {
		fresh.fade.dip = c.dips[fresh.table]
		p.insert(fresh)
	}
}

func (p *playback) edit(edit automaton.Edit) {
	p.automaton.Edit(edit)
	p.now.Paused = edit.LeavesPaused(p.now.Paused)
	p.pause.paused, p.pause.length = p.now.Paused, int(pauseSeconds*p.now.Rate)
	p.noteGridMoved()
}

// noteGridMoved follows whatever changes the ticks. A grid that runs ahead takes that at a tick that we cannot know.
func (p *playback) noteGridMoved() {
	if p.automaton.RunsAhead() {
		p.logInexact(GridAhead)
	}
}

func (p *playback) insert(fresh *strip) {
	if len(p.strips) == cap(p.strips) {
		oldest := slices.IndexFunc(p.strips, func(s *strip) bool { return s.fade.leaving })
		p.engine.retired.Push(p.strips[oldest])
		p.strips = slices.Delete(p.strips, oldest, oldest+1)
	}
	at := len(p.strips)
	for at > 0 && p.strips[at-1].table.Rank > fresh.table.Rank {
		at--
	}
	p.strips = slices.Insert(p.strips, at, fresh)
}

func (p *playback) handleAction(action *patch.Param) {
	for _, s := range p.strips {
		if handler, ok := s.layer.(layer.ActionHandler); ok && s.table == action.Table() && s.isCurrent() {
			handler.HandleAction(action)
		}
	}
}

func (p *playback) report() (sentences []string) {
	if tick := p.now.Tick; tick != nil && p.patch.UsesGrid() {
		if tick.Motion.Activity != automaton.Lively && !patch.GridReseed.Of(p.patch) {
			sentences = append(sentences, tick.Motion.String()+"; try another seed or grid.k, or grid.reseed = true")
		}
		if tick.Motion.Reseeds > 0 {
			sentences = append(sentences, fmt.Sprintf("the automaton came to rest and reseeded itself %d times", tick.Motion.Reseeds))
		}
	}
	for _, s := range p.strips {
		if reporter, ok := s.layer.(layer.Reporter); ok {
			sentences = append(sentences, reporter.Report()...)
		}
	}
	return sentences
}

// Close implements closer.
func (p *playback) Close() {
	p.automaton.Close()
	p.closeStrips()
}

func (p *playback) closeStrips() {
	for _, s := range p.strips {
		s.Close()
	}
}
