package particles

import (
	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// stealSeconds is how long a voice takes to make way for a new note, or to be silenced.
	stealSeconds = 0.003
	// mostNotePool bounds the particles of one note, since every voice has a pool.
	mostNotePool = 256
)

// notes plays the particles from a keyboard. Each voice is the automaton's
// sound, transposed, under an envelope of its own.
type notes struct {
	drone  noteVoice
	voices [layer.Polyphony]noteVoice
	begun  bool

	latest     additive.Particle // untransposed
	transposed []additive.Partial
	sound      *planar.Buffer
	gains      []float32
}

type noteVoice struct {
	synth *additive.Synth
	note  layer.Note
	// level is that of the envelope, from 0 to 1. It is no fade.Ramp, whose float32 would stall in a release of a minute.
	level float64
	// heldUntil is the frame before which the note counts as held.
	heldUntil int64
}

func newNotes(drone *additive.Synth, config additive.Config) (*notes, error) {
	channels := config.Layout.Channels()
	n := &notes{
		drone: noteVoice{synth: drone, note: layer.Note{Velocity: 1}}, transposed: make([]additive.Partial, config.Partials),
		sound: planar.NewBuffer(channels, layer.MaxBlock), gains: make([]float32, layer.MaxBlock),
	}
	config.Workers, config.Particles = 1, min(config.Particles, mostNotePool)
	for i := range n.voices {
		var err error
		if n.voices[i].synth, err = additive.New(config); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// mix adds the drone and every note. On a tick, latest is that tick's particle, which the drone has.
func (n *notes) mix(out [][]float32, now *layer.Now) (skipped int64) {
	drones := now.Drones(patch.Particles)
	if !n.begun {
		n.begin(now.Keyboard, drones)
	}
	step := 1 / (layer.DroneSeconds * now.Rate)
	if !drones {
		step = -step
	}
	if drones && n.drone.level == 1 {
		n.drone.synth.Mix(out, now.Frame)
	} else if n.sounding(&n.drone, out, now, span{0, len(out[0])}, step); n.drone.level == 0 {
		n.drone.synth.Clear()
	}
	for i := range n.voices {
		note := now.Keyboard.Notes[i]
		if !now.NotesPlay(patch.Particles) {
			note, note.Held = n.voices[i].note, false
		}
		if !n.play(&n.voices[i], note, out, now) {
			skipped++
		}
	}
	return skipped
}

// begin takes over from an earlier layer, whose finished notes must not sound again.
func (n *notes) begin(keyboard *layer.Keyboard, drones bool) {
	if n.begun = true; drones {
		n.drone.level = 1
	}
	for i, note := range &keyboard.Notes {
		if !note.Held {
			n.voices[i].note = note
		}
	}
}

// span is frames of a block.
type span struct{ from, to int }

// play follows one voice through the block, and reports whether its particles found room.
func (n *notes) play(v *noteVoice, note layer.Note, out [][]float32, now *layer.Now) (fitted bool) {
	from, frames, fitted := 0, len(out[0]), true
	if v.note.Serial == note.Serial {
		v.note = note
	}
	if now.OnTick && v.level > 0 {
		fitted = n.start(v, n.latest, now)
	}
	if v.note.Serial != note.Serial {
		from = n.sounding(v, out, now, span{0, frames}, -1/(stealSeconds*now.Rate))
		if from == frames {
			return fitted
		}
		v.note, v.heldUntil = note, now.Frame+int64(from)+int64(layer.LeastHeldSeconds*now.Rate)
		v.synth.Clear()
		// The note joins the particle that is under way, unless particles have a length of their own.
		first := n.latest
		if !patch.ParticlesLength.IsAuto(now.Patch) {
			first.Onset = now.Frame + int64(from)
		}
		n.start(v, first, now)
	}
	if v.note.Silenced {
		n.sounding(v, out, now, span{from, frames}, -1/(stealSeconds*now.Rate))
		return fitted
	}
	held := frames
	if !v.note.Held {
		held = int(min(max(v.heldUntil-now.Frame, int64(from)), int64(frames)))
	}
	n.sounding(v, out, now, span{from, held}, 1/(patch.MIDIAttack.Value(now.Patch)*now.Rate))
	n.sounding(v, out, now, span{held, frames}, -1/(patch.MIDIRelease.Value(now.Patch)*now.Rate))
	return fitted
}

func (n *notes) start(v *noteVoice, particle additive.Particle, now *layer.Now) bool {
	ratio := layer.Ratio(v.note.Transposition(now.Patch))
	particle.Partials = append(n.transposed[:0], particle.Partials...)
	for i := range particle.Partials {
		particle.Partials[i].Frequency *= ratio
	}
	return v.synth.Start(particle)
}

// sounding adds a voice over a span, while its level moves by step. It returns
// the frame from which the voice is silent, or the end of the span.
func (n *notes) sounding(v *noteVoice, out [][]float32, now *layer.Now, frames span, step float64) (to int) {
	from := frames.from
	for to = from; to < frames.to && (step > 0 || v.level > 0); to++ {
		v.level = min(max(v.level+step, 0), 1)
		n.gains[to] = float32(v.note.Gain(v.level))
	}
	if to == from {
		return to
	}
	sound := n.sound.Silence(to - from)
	v.synth.Mix(sound, now.Frame+int64(from))
	for channel, samples := range sound {
		mixed, gains := out[channel][from:to], n.gains[from:to]
		for i, sample := range samples {
			mixed[i] += float32(sample * gains[i])
		}
	}
	return to
}

func (n *notes) close() {
	for _, v := range n.voices {
		v.synth.Close()
	}
}
