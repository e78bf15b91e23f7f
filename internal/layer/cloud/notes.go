package cloud

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// notePoolLimit bounds the grains of one note, since every voice has a pool.
const notePoolLimit = 1024

// voice is the cloud at one pitch.
type voice struct {
	pool    *granular.Pool
	limit   int
	origin  int64   // the patch's frame at the pool's frame 0
	ratio   float64 // of its pitch to the patch's
	aligner aligner
}

// notes plays the cloud from a keyboard. Each grain sounds in every voice whose gate is open.
type notes struct {
	voices [layer.Voices]voice
	gates  layer.Gates
	alone  *planar.Buffer // one voice, before its gain
}

// AllocateVoices implements layer.VoiceAllocator.
func (l *Layer) AllocateVoices(*patch.Patch) (err error) {
	if l.allocated != nil {
		return nil
	}
	config := l.poolConfig
	config.Limit, config.Workers = notePoolLimit, 1
	n := &notes{alone: planar.NewBuffer(config.Channels, stepFrames)}
	for i := 1; i < len(n.voices); i++ {
		n.voices[i] = voice{limit: config.Limit, aligner: newAligner(int(config.Rate))}
		if n.voices[i].pool, err = granular.NewPool(config); err != nil {
			return err
		}
	}
	l.allocated = n
	return nil
}

// playNotes starts the grains of frames from up to to of this block, which lie within one step, and adds every voice to out.
func (l *Layer) playNotes(out [][]float32, now *layer.Now, from, to int) {
	n, frame := l.notes, now.Frame+int64(from)
	inStep := int(frame % stepFrames)
	if inStep == 0 {
		n.gates.Step(now, patch.Cloud, frame, stepFrames)
	}
	for i := range n.voices {
		v, gate := &n.voices[i], &n.gates[i]
		v.origin, v.ratio = frame-v.pool.Now(), gate.Ratio
		if inStep == 0 && gate.Began {
			l.beginNote(v, now, frame)
		}
	}
	for due := float64(now.Frame + int64(to)); l.trigger.queue.hasBefore(due); {
		at := l.nextOnset()
		for i := range n.voices {
			if n.gates[i].IsOpen() {
				l.start(&n.voices[i], now, at)
			}
		}
	}
	for i := range n.voices {
		if gate := &n.gates[i]; gate.IsOpen() {
			alone := n.alone.Silence(to - from)
			n.voices[i].pool.Render(alone)
			gate.Add(out, alone, from, inStep, stepFrames)
		}
	}
}

// beginNote empties a voice and repeats the latest grain in it, so that even a sparse cloud answers a key at once.
func (l *Layer) beginNote(v *voice, now *layer.Now, frame int64) {
	v.pool.FadeAll(1)
	if first := l.latest; first.rate > 0 {
		first.frame = float64(frame)
		l.start(v, now, first)
	}
}
