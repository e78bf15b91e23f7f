package engine

import (
	"context"
	"slices"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// strip is a layer in the mix, as on a mixing desk. While it fades out it keeps the last patch that suited it.
type strip struct {
	table     *patch.Table
	layer     layer.Layer
	patch     *patch.Patch
	evaluator *modulation.Evaluator
	fade      crossfade
	lingers   bool            // beside the layer that a morph has put in its place
	read      []sourceVersion // by the time that it was made
	made      int64           // the output's frame then, less the paused ones
	fsys      files.System
}

func (s *strip) isCurrent() bool { return !s.lingers && !s.fade.leaving }

func (s *strip) isOutdated() bool {
	return slices.ContainsFunc(s.read, func(read sourceVersion) bool { return versionOf(s.fsys, read.source) != read })
}

func (e *Engine) newStrip(table *patch.Table, p *patch.Patch) (*strip, error) {
	e.options.Sounds.warnOnce(p.Notices())
	var read []sourceVersion
	note := func(source patch.Source) { read = append(read, versionOf(p.FS(), source)) }
	load := func(source patch.Source) (*soundfile.Sound, error) {
		note(source)
		return e.options.Sounds.Load(context.Background(), p.FS(), source, e.options.Config)
	}
	setup := layer.Setup{
		Patch: p, Rate: e.rate, Layout: e.layout, Workers: e.options.Workers, Kernel: e.options.Kernel,
		Load: load, Keyed: e.options.Keyed,
		OnFile: func(path string) { note(patch.Source{Kind: patch.FileSource, Name: path}) },
	}
	if onParticle := e.options.OnParticle; onParticle != nil {
		setup.OnParticle = func(tick *automaton.Tick, particle additive.Particle) {
			particle.Onset += e.current.began.Load() // no other playback starts particles
			onParticle(tick, particle)
		}
	}
	if e.options.Live {
		setup.Workers = 1 // the audio path must not wait for another goroutine
	}
	if e.options.Input != nil {
		setup.InputChannels = e.options.Input.Channels()
	}
	made, err := constructors[table].make(setup)
	if err != nil {
		return nil, err
	}
	return &strip{table: table, layer: made, patch: p, evaluator: e.newEvaluator(p), read: read, made: e.Frame() - e.PausedFrames(), fsys: p.FS()}, nil
}

func (e *Engine) newEvaluator(p *patch.Patch) *modulation.Evaluator {
	evaluator := modulation.NewEvaluator(uint64(patch.Seed.Value(p)), p.Drivers())
	evaluator.Controls, evaluator.Traces = e.options.Controls, e.options.Traces
	return evaluator
}

// mix runs the layer. Under a fade it takes what the layer changed in a copy
// of the mix, which serves for layers and effects alike.
func (s *strip) mix(out [][]float32, now *layer.Now, scratch *planar.Buffer, pause *pauseFade) {
	suspends := s.table.Suspends
	if suspends { // its frames leave the pauses out
		frame, paused := now.Frame, now.PausedFrames
		now.Frame, now.PausedFrames = frame-paused, 0
		defer func() { now.Frame, now.PausedFrames = frame, paused }()
	}
	setPatch(now, s.patch, s.evaluator)
	gated := suspends && !pause.isIdle()
	if s.fade == fullyIn && !gated {
		s.layer.Mix(out, now)
		return
	}
	change := scratch.First(len(out[0]))
	for channel, samples := range change {
		copy(samples, out[channel])
	}
	if !gated || !now.TimeHeld {
		s.layer.Mix(change, now)
	}
	for channel, samples := range change {
		for i := range samples {
			samples[i] -= out[channel][i]
		}
	}
	if gated {
		pause.apply(change)
	}
	s.fade.add(out, change, int(now.Rate))
}

// setPatch points now at a patch, and its evaluator at the tick.
func setPatch(now *layer.Now, p *patch.Patch, evaluator *modulation.Evaluator) {
	now.Patch, now.Evaluator = p, evaluator
	evaluator.Clock = modulation.Clock{Behind: float64(now.PausedFrames) / now.Rate, Held: now.TimeHeld, HeldAt: float64(now.Frame-now.PausedFrames) / now.Rate}
	evaluator.Drivers, evaluator.Levels, evaluator.Filled, evaluator.Shares = p.Drivers(), now.Tick.Levels, now.Tick.Filled, now.Tick.Shares
}

// Close implements closer.
func (s *strip) Close() { s.layer.Close() }
