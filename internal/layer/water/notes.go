package water

import (
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// notes plays the water from a keyboard. Each voice is water of its own, from the same cells.
type notes struct {
	voices [layer.Voices]*Layer
	gates  layer.Gates
}

// AllocateVoices implements layer.VoiceAllocator.
func (l *Layer) AllocateVoices(*patch.Patch) (err error) {
	if l.allocated != nil {
		return nil
	}
	n := &notes{voices: [layer.Voices]*Layer{l}}
	for i := 1; i < len(n.voices); i++ {
		if n.voices[i], err = newLayer(l.setup); err != nil {
			return err
		}
		v := n.voices[i]
		v.random, v.hiss.random = l.setup.Stream("water notes").Branch(uint64(i)), l.setup.Stream("water notes' hiss").Branch(uint64(i))
	}
	l.allocated = n
	return nil
}

// mix adds every voice whose gate is open. The drone keeps the tick for all.
func (n *notes) mix(out [][]float32, now *layer.Now) {
	for frame, end := now.Frame, now.Frame+int64(len(out[0])); frame < end; {
		inStep := int(frame % stepFrames)
		if inStep == 0 {
			n.gates.Step(now, patch.Water, frame, stepFrames)
		}
		stepEnd := min(end, frame+int64(stepFrames-inStep))
		for i, v := range &n.voices {
			gate := &n.gates[i]
			if !gate.IsOpen() {
				continue
			}
			if v.tick, v.ratio = n.voices[0].tick, gate.Ratio; inStep == 0 && gate.Began {
				v.restart(frame)
			}
			for from := frame; from < stepEnd; {
				sound := v.next(now, from, stepEnd)
				gate.Add(out, sound, int(from-now.Frame), int(from%stepFrames), stepFrames)
				from += int64(len(sound[0]))
			}
		}
		frame = stepEnd
	}
}

// restart drops the bubbles that still ring, and releases a burst at once, so that even a slow drip answers a key.
func (l *Layer) restart(frame int64) {
	planar.Clear(l.ahead.view.View(l.ahead.samples, 0, l.ahead.used))
	l.ahead.first, l.ahead.used, l.planned, l.wait = frame, 0, frame, 0
	clear(l.hiss.channels)
}
