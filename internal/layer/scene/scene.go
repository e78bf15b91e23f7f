// Package scene is the [scene] layer, the synthesis half of TAPESTREA: loops,
// bags, timelines and scripts that start templates and each other.
//
// Sines play through additive, sounds and grains through the granular pool,
// and backgrounds through wavelet. The layer works in steps of up to 256
// frames that end at each tick, whatever the caller's blocks are.
package scene

import (
	"fmt"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/partition"
)

const (
	stepFrames = 256
	// fadeSeconds is the fade of whatever is ended early.
	fadeSeconds = 0.01
)

// Layer plays a patch's named tables.
type Layer struct {
	built, patch *patch.Patch
	rate         float64
	layout       *granular.Layout
	evaluator    *modulation.Evaluator // with the scripts' settings over the patch's
	shared       dice
	independent  bool

	automations []automation // what the scripts set outside the scene
	usesTempo   bool         // the scripts' cues hold only at the tempo of built
	roots       []*node
	players     []player
	sines       sinesVoices
	sampler     sampler
	backgrounds []*background

	levels   []float64 // of the regions in the last tick
	began    int64     // the first frame, or -1 before it
	from, to int64     // the frames of the step
	tickEnd  int64
	sound    [][]float32 // of the step
	view     [][]float32

	notices []string
	skipped int64
}

// New makes the layer for a patch. It loads the templates and runs the scripts.
func New(setup layer.Setup) (layer.Layer, error) {
	p, channels := setup.Patch, setup.Layout.Channels()
	l := &Layer{
		built: p, patch: p, rate: float64(setup.Rate), layout: setup.Layout, began: -1,
		evaluator: modulation.NewEvaluator(uint64(patch.Seed.Value(p)), slices.Clone(p.Drivers())),
		shared:    dice{stream: setup.Stream("scene")}, independent: patch.SceneIndependent.Of(p),
		players: make([]player, 0, maxPlayers), levels: make([]float64, 0, partition.MaxRegions),
		sound: planar.Make(channels, stepFrames), view: make([][]float32, channels),
	}
	graph, err := load(setup)
	if err != nil {
		return nil, err
	}
	l.roots, l.backgrounds, l.notices, l.automations = graph.roots, graph.backgrounds, graph.printed, graph.automations
	l.usesTempo = graph.usesTempo
	if err := l.sines.prepare(setup, graph.partials); err != nil {
		return nil, err
	}
	if err := l.sampler.prepare(setup, graph.hasSounds); err != nil {
		return nil, err
	}
	return l, nil
}

// Fits implements layer.Fitter.
func (l *Layer) Fits(p *patch.Patch) bool {
	return l.built.SameNamedTables(p) && (!l.usesTempo || patch.Tempo.Value(l.built) == patch.Tempo.Value(p))
}

// Mix implements layer.Layer.
func (l *Layer) Mix(out [][]float32, now *layer.Now) {
	if now.OnTick {
		l.tickEnd = now.Frame + now.Tick.Frames
	}
	for frame, end := now.Frame, now.Frame+int64(len(out[0])); frame < end; {
		if l.began < 0 || frame == l.to {
			l.step(now, frame)
		}
		next := min(end, l.to)
		planar.Add(out, l.span(frame, next), int(frame-now.Frame))
		frame = next
	}
}

// span returns frames of the step. It is valid until the next call.
func (l *Layer) span(from, to int64) [][]float32 {
	for channel, samples := range l.sound {
		l.view[channel] = samples[from-l.from : to-l.from]
	}
	return l.view
}

// step starts what is due in the next frames, and renders them.
func (l *Layer) step(now *layer.Now, frame int64) {
	l.from, l.to = frame, frame+stepFrames
	if l.tickEnd > frame {
		l.to = min(l.to, l.tickEnd)
	}
	l.updateEvaluator(now)
	if l.began < 0 {
		l.began = frame
		for _, root := range l.roots {
			l.start(root, float64(frame), l.rootTransform(root))
		}
	}
	l.retime(float64(frame))
	if now.OnTick && frame == now.Frame {
		l.trigger(now)
	}
	l.advance()

	for _, samples := range l.sound {
		clear(samples)
	}
	l.renderSines()
	l.renderSounds()
	for _, b := range l.backgrounds {
		l.renderBackground(b)
	}
}

// updateEvaluator points the evaluator at the tick. A key that the player changes takes over from a script's setting.
func (l *Layer) updateEvaluator(now *layer.Now) {
	if now.Patch != l.patch {
		before, after := l.patch.Drivers(), now.Patch.Drivers()
		for slot := range min(len(before), len(after), len(l.evaluator.Drivers)) {
			if before[slot] != after[slot] {
				l.evaluator.Drivers[slot] = after[slot]
			}
		}
		l.patch = now.Patch
	}
	l.evaluator.Filled = now.Evaluator.Filled
	l.evaluator.Levels, l.evaluator.Shares, l.evaluator.Controls, l.evaluator.Traces = now.Evaluator.Levels, now.Evaluator.Shares, now.Evaluator.Controls, now.Evaluator.Traces
}

// spread is the gain at which a sound of so many channels, placed in the
// centre, has its own level in each speaker of a pair.
func (l *Layer) spread(channels int) float64 {
	return math.Sqrt(float64(min(l.layout.Channels(), 2)) / float64(channels))
}

// place sets the gains of one channel of a sound. Those of a stereo sound stand to each side of pan.
func (l *Layer) place(gains *[granular.MaxChannels]float32, channel, channels int, pan, decibels float64) {
	side := float64(2*channel - channels + 1)
	if l.layout.Surrounds() {
		side /= 6 // 30 degrees
	}
	l.layout.Pan(gains[:], pan+side)
	amplitude := float32(layer.Amplitude(decibels) * l.spread(channels))
	for i := range l.layout.Channels() {
		gains[i] *= amplitude
	}
}

// Report implements layer.Reporter.
func (l *Layer) Report() []string {
	notices := slices.Clone(l.notices)
	if len(l.roots) == 0 {
		notices = append(notices, "the scene has nothing to play; add a [loop.NAME], [bag.NAME], [timeline.NAME] or [script.NAME]")
	}
	if skipped := l.skipped + l.sampler.pool.Skipped(); skipped > 0 {
		notices = append(notices, fmt.Sprintf("the scene skipped %d starts, since too much sounded at once; lower a density or raise scene.voices", skipped))
	}
	return notices
}

// Close implements layer.Layer.
func (l *Layer) Close() {
	l.sampler.pool.Close()
	for _, v := range slices.Concat(l.sines.idle, l.sines.playing) {
		v.synth.Close()
	}
}
