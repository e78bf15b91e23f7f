// Package cloud is the [cloud] layer, after Bascou and Pottier's GMU: a trigger
// decides when grains start, and each draws all its values at that instant.
package cloud

import (
	"fmt"
	"runtime"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// stepFrames is the grid on which the layer decides anything that is not a
	// grain's own value, so that the size of a block never does.
	stepFrames = 128
	poolLimit  = 16384
)

// Layer plays a cloud.
type Layer struct {
	drone      voice
	poolConfig granular.PoolConfig
	begun      bool
	// notes is nil until they first play the layer, and then the one that was allocated.
	notes, allocated *notes
	latest           onset

	trigger    *trigger
	sourceBank *sourceBank
	tracker    *tracker // nil unless cloud.track is on
	panner     panner
	level      autoGain

	dice     modulation.Stream
	grain    granular.Grain
	drivers  []*modulation.Driver // the patch's, with a listed grain's values in place
	sounding []granular.Sounding
	mix      *planar.Buffer

	refused int64 // grains that the pool had no room for
}

// New makes the layer for a patch.
func New(setup layer.Setup) (layer.Layer, error) {
	sourceBank, err := newSourceBank(setup)
	if err != nil {
		return nil, err
	}
	trigger, err := newTrigger(setup)
	if err != nil {
		return nil, err
	}
	workers, channels := setup.Workers, setup.Layout.Channels()
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	config := granular.PoolConfig{Rate: float64(setup.Rate), Channels: channels, Limit: poolLimit, Workers: workers, Kernel: setup.Kernel}
	pool, err := granular.NewPool(config)
	if err != nil {
		return nil, err
	}
	l := &Layer{
		drone: voice{pool: pool, limit: poolLimit, ratio: 1, aligner: newAligner(setup.Rate)}, poolConfig: config,
		trigger: trigger, sourceBank: sourceBank, panner: newPanner(setup.Layout), level: autoGain{gain: fade.Line{From: 1, To: 1}},
		dice: setup.Stream("cloud"), drivers: make([]*modulation.Driver, patch.Slots()),
		sounding: make([]granular.Sounding, 0, layer.MaxMarks),
		mix:      planar.NewBuffer(channels, layer.MaxBlock),
	}
	if patch.CloudTrack.Of(setup.Patch) {
		l.tracker = newTracker(setup)
	}
	return l, nil
}

// Mix implements layer.Layer.
func (l *Layer) Mix(out [][]float32, now *layer.Now) {
	if l.notes == nil && now.NotesPlay(patch.Cloud) {
		l.notes = l.allocated
		l.notes.voices[0] = l.drone
		l.notes.gates.Start(now, patch.Cloud, l.begun)
	}
	if !l.begun {
		l.drone.origin, l.begun = now.Frame, true
	}
	frames := len(out[0])
	if l.notes == nil && l.sourceBank.inputBuffer == nil { // or the grains would read what is yet to be recorded
		l.drone.pool.Begin(frames)
	}
	grains := l.mix.Silence(frames)
	for from := 0; from < frames; {
		frame := now.Frame + int64(from)
		to := min(frames, from+stepFrames-int(frame%stepFrames))
		if l.sourceBank.inputBuffer != nil {
			l.sourceBank.inputBuffer.record(now, from, to)
		}
		if l.tracker != nil {
			l.tracker.listen(now, from, to)
		}
		l.trigger.plan(now, from, to)
		if l.notes != nil {
			l.playNotes(grains, now, from, to)
		}
		for due := float64(now.Frame + int64(to)); l.trigger.queue.hasBefore(due); {
			l.start(&l.drone, now, l.nextOnset())
		}
		from = to
	}
	if l.notes == nil {
		l.drone.pool.Render(grains)
	}
	l.level.add(out, grains, now)
}

func (l *Layer) nextOnset() onset {
	l.latest = l.trigger.queue.pop()
	return l.latest
}

// HandleAction implements layer.ActionHandler.
func (l *Layer) HandleAction(*patch.Param) { l.trigger.strikes++ }

// Display implements layer.DisplayProvider.
func (l *Layer) Display(display *layer.Display) {
	l.sourceBank.display(display)
	display.Skipped = l.refused + l.trigger.queue.dropped
	if l.notes == nil {
		l.displayGrains(display, l.drone.pool)
		return
	}
	for i, v := range &l.notes.voices {
		if gate, first := &l.notes.gates[i], len(display.Marks); gate.IsOpen() {
			l.displayGrains(display, v.pool)
			display.Dim(first, gate.Gain.To)
		}
	}
}

func (l *Layer) displayGrains(display *layer.Display, pool *granular.Pool) {
	display.Grains += pool.Active()
	for _, grain := range pool.Sounding(l.sounding[:0]) {
		label := unpackLabel(grain.Tag)
		display.Mark(layer.Mark{
			Position: l.sourceBank.fraction(label.source, grain.Position),
			Speed:    float32(grain.Speed), Level: float32(grain.Level),
			Degrees: float32(label.degrees), Distance: float32(label.distance),
		})
	}
}

// Report implements layer.Reporter.
func (l *Layer) Report() (sentences []string) {
	if l.refused > 0 {
		limit := fmt.Sprintf("%d can sound at once", poolLimit)
		if l.notes != nil {
			limit += fmt.Sprintf(", and %d in a note", notePoolLimit)
		}
		sentences = append(sentences, fmt.Sprintf("%d of the cloud's grains were skipped, since %s; lower cloud.density or cloud.length", l.refused, limit))
	}
	if dropped := l.trigger.queue.dropped; dropped > 0 {
		sentences = append(sentences, fmt.Sprintf("%d of the cloud's grains were skipped, since they came too thick; raise cloud.cells or list fewer", dropped))
	}
	return sentences
}

// Close implements layer.Layer.
func (l *Layer) Close() {
	l.drone.pool.Close()
	if l.allocated != nil {
		for _, v := range l.allocated.voices[1:] {
			v.pool.Close()
		}
	}
}
