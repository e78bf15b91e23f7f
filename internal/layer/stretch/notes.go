package stretch

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// notes plays the stretcher from a keyboard. Each voice has a method of its
// own, and all read what lies under the one head.
type notes struct {
	voices [layer.Voices]noteVoice
	gates  layer.Gates

	blockClock int64 // at which this block began
	clock      int64 // up to which sound has been made
	rendered   int64
	sound      [][]float32 // the frames from rendered up to clock
	view       *planar.Buffer
	alone      *planar.Buffer // one voice, before its gain
}

type noteVoice struct {
	method voiceMethod
	// rested is the frames by which its clock, which runs only while it sounds, is behind the layer's.
	rested int64
}

// AllocateVoices implements layer.VoiceAllocator.
func (s *stretcher) AllocateVoices(p *patch.Patch) (err error) {
	if s.notes != nil {
		return nil
	}
	setup, outputs := s.setup, s.setup.Layout.Channels()
	setup.Patch, setup.Workers = p, 1
	n := &notes{sound: planar.Make(outputs, layer.MaxBlock), view: planar.NewBuffer(outputs, 0), alone: planar.NewBuffer(outputs, stepFrames)}
	n.voices[0].method = s.drone
	for i := 1; i < len(n.voices); i++ {
		if n.voices[i].method, err = s.drone.another(setup); err != nil {
			return err
		}
	}
	s.notes = n
	return nil
}

// start takes over from the drone, at a frame of the layer's clock.
func (n *notes) start(now *layer.Now, clock int64) {
	n.gates.Start(now, patch.Stretch, clock > 0)
	n.clock, n.rendered = clock, clock
	for i := 1; i < len(n.voices); i++ {
		n.voices[i].rested = clock
	}
}

func (n *notes) begin(now *layer.Now, clock int64) {
	n.blockClock = clock
	for i, v := range &n.voices {
		if n.gates[i].IsOpen() {
			v.method.begin(now, clock-v.rested)
		}
	}
}

func (n *notes) steer(m moment, course granular.Course) {
	n.gates.Step(m.now, patch.Stretch, m.now.Frame+n.clock-n.blockClock, stepFrames)
	for i, v := range &n.voices {
		gate := &n.gates[i]
		if !gate.IsOpen() {
			continue
		}
		if gate.Began {
			v.method.restart()
			v.method.begin(m.now, n.blockClock-v.rested)
		}
		v.method.transpose(gate.Ratio)
		v.method.steer(m, course)
	}
}

func (n *notes) schedule(until int64) {
	frames := until - n.clock
	for i := range n.voices {
		v, gate := &n.voices[i], &n.gates[i]
		if !gate.IsOpen() {
			v.rested += frames
			continue
		}
		alone := n.alone.Silence(int(frames))
		v.method.schedule(until - v.rested)
		v.method.render(alone)
		gate.Add(n.sound, alone, int(n.clock-n.rendered), int(n.clock%stepFrames), stepFrames)
	}
	n.clock = until
}

func (n *notes) render(out [][]float32) {
	sound := n.view.View(n.sound, 0, len(out[0]))
	planar.Add(out, sound, 0)
	planar.Clear(sound)
	n.rendered = n.clock
}

func (n *notes) display(d *layer.Display, shown extent) {
	for i, v := range &n.voices {
		if first := len(d.Marks); n.gates[i].IsOpen() {
			v.method.display(d, shown)
			d.Dim(first, n.gates[i].Gain.To)
		}
	}
}

// report has the sentences of the first voice that has any, since the others would say much the same.
func (n *notes) report() []string {
	for _, v := range &n.voices {
		if sentences := v.method.report(); len(sentences) > 0 {
			return sentences
		}
	}
	return nil
}

// close leaves the drone to the layer.
func (n *notes) close() {
	for _, v := range n.voices[1:] {
		v.method.close()
	}
}
