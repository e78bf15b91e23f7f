package engine

import (
	"context"
	"slices"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// voice is a layer in the mix. While it fades out it keeps the last patch that suited it.
type voice struct {
	table     *patch.Table
	layer     layer.Layer
	patch     *patch.Patch
	evaluator *modulation.Evaluator
	fade      fade
	lingers   bool            // beside the layer that a morph has put in its place
	read      []sourceVersion // by the time that it was made
	fsys      files.System
}

func (v *voice) isCurrent() bool { return !v.lingers && !v.fade.leaving }

func (v *voice) isOutdated() bool {
	return slices.ContainsFunc(v.read, func(read sourceVersion) bool { return versionOf(v.fsys, read.source) != read })
}

func (e *Engine) newVoice(table *patch.Table, p *patch.Patch) (*voice, error) {
	var read []sourceVersion
	note := func(source patch.Source) { read = append(read, versionOf(p.FS(), source)) }
	load := func(source patch.Source) (*soundfile.Sound, error) {
		note(source)
		return e.options.Sounds.Load(context.Background(), p.FS(), source, e.options.Config)
	}
	setup := layer.Setup{
		Patch: p, Rate: e.rate, Layout: e.layout, Workers: e.options.Workers, Kernel: e.options.Kernel,
		Load: load, OnParticle: e.options.OnParticle, Keyed: e.options.Keyed,
		OnFile: func(path string) { note(patch.Source{Kind: patch.FileSource, Name: path}) },
	}
	if e.options.Live {
		setup.Workers = 1 // the audio path must not wait for another goroutine
	}
	if e.options.Input != nil {
		setup.InputChannels = e.options.Input.Channels()
	}
	made, err := makers[table](setup)
	if err != nil {
		return nil, err
	}
	return &voice{table: table, layer: made, patch: p, evaluator: e.newEvaluator(p), read: read, fsys: p.FS()}, nil
}

func (e *Engine) newEvaluator(p *patch.Patch) *modulation.Evaluator {
	evaluator := modulation.NewEvaluator(uint64(patch.Seed.Value(p)), p.Drivers())
	evaluator.Controls, evaluator.Traces = e.options.Controls, e.options.Traces
	return evaluator
}

// mix runs the layer. Under a fade it takes what the layer changed in a copy
// of the mix, which serves for layers and effects alike.
func (v *voice) mix(out [][]float32, now *layer.Now, scratch *Buffer) {
	attend(now, v.patch, v.evaluator)
	if v.fade == fullyIn {
		v.layer.Mix(out, now)
		return
	}
	change := scratch.First(len(out[0]))
	for channel, samples := range change {
		copy(samples, out[channel])
	}
	v.layer.Mix(change, now)
	for channel, samples := range change {
		for i := range samples {
			samples[i] -= out[channel][i]
		}
	}
	v.fade.add(out, change, int(now.Rate))
}

// attend points now at a patch, and its evaluator at the tick.
func attend(now *layer.Now, p *patch.Patch, evaluator *modulation.Evaluator) {
	now.Patch, now.Evaluator = p, evaluator
	evaluator.Drivers, evaluator.Levels, evaluator.Shares = p.Drivers(), now.Tick.Levels, now.Tick.Shares
}

// Close implements closer.
func (v *voice) Close() { v.layer.Close() }
