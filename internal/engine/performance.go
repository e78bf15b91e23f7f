package engine

import (
	"fmt"
	"slices"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// maxLeaving is how many replaced layers, or patches, can fade out at once.
const maxLeaving = 16

// performance is one patch from its frame 0 on: an automaton and its layers.
type performance struct {
	engine    *Engine
	patch     *patch.Patch
	automaton *automaton.Automaton
	voices    []*voice // by the rank of their tables
	fade      fade

	now       layer.Now
	nextTick  int64 // frame
	evaluator *modulation.Evaluator
	gain      layer.Smoother
	gains     []float32
	stirs     uint64

	block, input, scratch *Buffer
}

func (e *Engine) newPerformance(p *patch.Patch) (*performance, error) {
	if err := e.checkInput(p); err != nil {
		return nil, err
	}
	p, scene, err := e.conduct(p, nil)
	if err != nil {
		return nil, err
	}
	channels := e.layout.Channels()
	made := &performance{
		engine: e, patch: p, evaluator: e.newEvaluator(p),
		voices: make([]*voice, 0, len(makers)+maxLeaving),
		now:    layer.Now{Rate: float64(e.rate)},
		gain:   layer.Smoother{Key: patch.OutputGain, Convert: layer.Amplitude},
		gains:  make([]float32, layer.MaxBlock),
		block:  NewBuffer(channels, 0), scratch: NewBuffer(channels, layer.MaxBlock),
	}
	if e.input != nil {
		made.input = NewBuffer(e.options.Input.Channels(), 0)
	}
	if e.options.Keyed {
		made.now.Keyboard = &e.keyboard.Keyboard
	}
	if scene != nil {
		scene.fade = fullyIn
		made.insert(scene)
	}
	if made.automaton, err = automaton.New(p, e.options.Config); err != nil {
		made.closeVoices()
		return nil, err
	}
	for _, table := range patch.Tables() {
		if makers[table] == nil || !p.Has(table) || table == patch.Scene {
			continue
		}
		v, err := e.newVoice(table, p)
		if err != nil {
			made.Close()
			return nil, err
		}
		v.fade = fullyIn
		made.insert(v)
	}
	return made, nil
}

// play writes the next frames into a silent block, cutting it at each tick.
func (p *performance) play(out, input [][]float32) {
	now := &p.now
	for from, frames := 0, len(out[0]); from < frames; {
		if now.Frame == p.nextTick {
			p.beginTick()
		}
		to := from + int(min(int64(frames-from), p.nextTick-now.Frame))
		if input != nil {
			now.Input = p.input.View(input, from, to)
		}
		p.mix(p.block.View(out, from, to))
		if onTick := p.engine.options.OnTick; now.OnTick && onTick != nil {
			onTick(now.Tick, p.engine.frame+int64(from))
		}
		now.OnTick, now.Frame, from = false, now.Frame+int64(to-from), to
	}
}

func (p *performance) beginTick() {
	if p.input != nil {
		p.stir()
	}
	tick, late := p.automaton.Next()
	if late {
		p.engine.lateTicks.Add(1)
	}
	// A patch that is fading out only lets its particles ring.
	p.now.Tick, p.now.OnTick = tick, !tick.Last && !p.fade.leaving
	p.nextTick = p.now.Frame + tick.Frames
	if end := p.engine.options.Frames; p.now.Frame < end {
		p.nextTick = min(p.nextTick, end) // so that the last step is taken even if the sound ends within a tick
	}
}

func (p *performance) mix(out [][]float32) {
	now, onTick := &p.now, p.now.OnTick
	for _, v := range p.voices {
		now.OnTick = onTick && !v.fade.leaving
		v.mix(out, now, p.scratch)
	}
	now.OnTick = onTick
	p.voices = slices.DeleteFunc(p.voices, func(v *voice) bool { return v.fade.isOver() && p.engine.retired.Push(v) })

	attend(now, p.patch, p.evaluator)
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

// change is a new patch for a running performance, with the parts that had to be made anew.
type change struct {
	patch     *patch.Patch
	settings  *automaton.Settings
	automaton *automaton.Automaton // or nil
	inherit   bool                 // the new automaton takes over the old cells
	rereads   bool                 // files that have changed
	cutsTick  bool                 // the next begins at once, with a new automaton and new particles
	voices    []*voice
	dips      map[*patch.Table]float32 // of the layers that a morph holds back
	// A morph crossfades a layer that it cannot glide. The one of the patch
	// that it is from lingers, with the dip in crossed.
	from      *patch.Patch
	crossed   map[*patch.Table]float32
	lingering map[*patch.Table]*voice
}

// adopt applies a change on the audio path.
func (p *performance) adopt(c *change) {
	p.patch = c.patch
	if c.automaton != nil {
		if c.inherit {
			c.automaton.Inherit(p.automaton)
		}
		p.engine.retired.Push(p.automaton)
		p.automaton = c.automaton
	}
	p.automaton.Use(c.settings)
	if c.cutsTick {
		p.nextTick = p.now.Frame
	}
	for _, v := range p.voices {
		if c.lingering[v.table] == v {
			v.lingers, v.fade.dip = true, c.crossed[v.table]
			continue
		}
		replaced := slices.ContainsFunc(c.voices, func(fresh *voice) bool { return fresh.table == v.table })
		if replaced || v.lingers || !c.patch.Has(v.table) {
			v.fade.leaving = true
		}
		if !v.fade.leaving {
			v.patch, v.fade.dip = c.patch, c.dips[v.table]
		}
	}
	for _, fresh := range c.voices {
		fresh.fade.dip = c.dips[fresh.table]
		p.insert(fresh)
	}
}

func (p *performance) insert(fresh *voice) {
	if len(p.voices) == cap(p.voices) {
		oldest := slices.IndexFunc(p.voices, func(v *voice) bool { return v.fade.leaving })
		p.engine.retired.Push(p.voices[oldest])
		p.voices = slices.Delete(p.voices, oldest, oldest+1)
	}
	at := len(p.voices)
	for at > 0 && p.voices[at-1].table.Rank > fresh.table.Rank {
		at--
	}
	p.voices = slices.Insert(p.voices, at, fresh)
}

func (p *performance) perform(action *patch.Param) {
	for _, v := range p.voices {
		if performer, ok := v.layer.(layer.ActionHandler); ok && v.table == action.Table() && v.isCurrent() {
			performer.HandleAction(action)
		}
	}
}

func (p *performance) report() (sentences []string) {
	if tick := p.now.Tick; tick != nil && p.patch.UsesGrid() {
		if tick.Motion.Activity != automaton.Lively && !patch.GridReseed.Of(p.patch) {
			sentences = append(sentences, tick.Motion.String()+"; try another seed or grid.k, or grid.reseed = true")
		}
		if tick.Motion.Reseeds > 0 {
			sentences = append(sentences, fmt.Sprintf("the automaton came to rest and reseeded itself %d times", tick.Motion.Reseeds))
		}
	}
	for _, v := range p.voices {
		if reporter, ok := v.layer.(layer.Reporter); ok {
			sentences = append(sentences, reporter.Report()...)
		}
	}
	return sentences
}

// Close implements closer.
func (p *performance) Close() {
	p.automaton.Close()
	p.closeVoices()
}

func (p *performance) closeVoices() {
	for _, v := range p.voices {
		v.Close()
	}
}
