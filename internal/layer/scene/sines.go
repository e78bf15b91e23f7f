package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/ifftbank"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// The least and most frames from one particle of an event to the next.
const leastStride, mostStride = 16, 256

// widePartials is the count from which an event plays by inverse FFT. Measured,
// that is twice as fast as the gliding oscillators there, though it steps in frequency.
const widePartials = 200

// sinesVoice plays an event as a chain of particles, each two strides long
// under a triangle, so that amplitudes and frequencies move in straight lines.
type sinesVoice struct {
	instance
	synth   *additive.Synth
	bank    *ifftbank.Bank                // nil in a scene without wide events
	hop     []float32                     // the bank's sound up to next, once a wide event has begun
	gains   [granular.MaxChannels]float32 // of that
	stride  int
	next    int64   // the next particle's onset
	place   float64 // in the event at that onset, from 0 to 1
	closing bool    // the last particle has begun its release
}

type sinesVoices struct {
	playing, idle []*sinesVoice
	partials      []additive.Partial
}

// prepare sets aside voices for events of up to so many partials.
func (s *sinesVoices) prepare(setup layer.Setup, partials int) error {
	if partials == 0 {
		return nil
	}
	count := patch.SceneVoices.Int(setup.Patch)
	s.playing, s.partials = make([]*sinesVoice, 0, count), make([]additive.Partial, partials)
	for range count {
		synth, err := additive.New(additive.Config{Rate: setup.Rate, Layout: setup.Layout, Partials: min(partials, widePartials), Particles: 2, Workers: 1, Kernel: setup.Kernel})
		if err != nil {
			return err
		}
		v := &sinesVoice{synth: synth}
		if s.idle = append(s.idle, v); partials >= widePartials {
			v.bank = ifftbank.New(setup.Rate, partials)
		}
	}
	return nil
}

func (l *Layer) startSines(in instance, onset float64) {
	s := &l.sines
	if len(s.idle) == 0 {
		l.skipped++
		return
	}
	v, e := s.idle[len(s.idle)-1], in.node.event
	s.idle, s.playing = s.idle[:len(s.idle)-1], append(s.playing, v)
	stride := e.seconds / e.hops * l.shape(&in, onset).time * l.rate
	*v = sinesVoice{instance: in, synth: v.synth, bank: v.bank, stride: int(min(max(stride, leastStride), mostStride)), next: int64(math.Round(onset))}
	if v.isWide() {
		v.stride = ifftbank.Hop
		v.bank.Reset()
		return
	}
	// An empty particle makes the synth forget the phases of its last event.
	v.synth.Start(additive.Particle{Onset: v.next - 1, Length: 1})
}

func (l *Layer) renderSines() {
	s := &l.sines
	playing := s.playing[:0]
	for _, v := range s.playing {
		if l.renderEvent(v) {
			playing = append(playing, v)
		} else {
			s.idle = append(s.idle, v)
		}
	}
	s.playing = playing
}

// renderEvent reports whether the voice sounds on after this step.
func (l *Layer) renderEvent(v *sinesVoice) bool {
	for frame := l.from; frame < l.to; {
		if frame == v.next {
			if v.closing {
				return false
			}
			partials := l.fillPartials(v)
			v.closing = partials == nil
			l.startParticle(v, partials)
			v.next += int64(v.stride)
		}
		end := min(v.next, l.to)
		if out := l.span(frame, end); v.hop != nil {
			for speaker, samples := range out {
				addRamped(samples, v.hop[int64(len(v.hop))-(v.next-frame):][:len(samples)], v.gains[speaker], v.gains[speaker])
			}
		} else {
			v.synth.Mix(out, frame)
		}
		frame = end
	}
	return true
}

func (v *sinesVoice) isWide() bool {
	return len(v.node.event.partials) >= widePartials || v.node.morph != nil && len(v.node.morph.partials) >= widePartials
}

func (l *Layer) startParticle(v *sinesVoice, partials []additive.Partial) {
	switch {
	case v.isWide():
		if v.hop = v.bank.Next(partials); partials != nil {
			l.layout.Pan(v.gains[:], partials[0].Pan)
		}
	case partials != nil:
		v.synth.Start(additive.Particle{
			Onset: v.next, Length: 2 * v.stride, Glide: 2 * v.stride, Partials: partials,
			Envelope: granular.Envelope{Attack: v.stride, Release: v.stride},
		})
	}
}

// fillPartials moves an event on by a stride and returns its partials there, or nil at its end.
func (l *Layer) fillPartials(v *sinesVoice) []additive.Partial {
	middle := float64(v.next) + float64(v.stride)
	t, first, second, blend := l.shape(&v.instance, middle), v.node.event, v.node.morph, 0.0
	seconds, count := first.seconds, len(first.partials)
	if second != nil {
		blend = l.liveValue(v.blend, v.serial, middle)
		seconds, count = between(seconds, second.seconds, blend), max(count, len(second.partials))
	}
	stride := float64(v.stride) / (seconds * t.time * l.rate)
	// An event that is shorter than two strides still gets a particle, from its middle.
	place := v.place + min(stride, 0.5)
	fade := t.fadeAt(middle+float64(v.stride), fadeSeconds*l.rate)
	if v.place += stride; place >= 1 || fade == 0 {
		return nil
	}
	ahead := place + stride // where the glide ends
	if v.isWide() {
		ahead = place
	}
	ratio, level := layer.Ratio(t.semitones()), layer.Amplitude(t.gain)*l.spread(1)*fade
	partials := l.sines.partials[:count]
	for i := range partials {
		hertz, amplitude := first.at(i, place, ahead)
		if second != nil {
			otherHertz, otherAmplitude := second.at(i, place, ahead)
			hertz, amplitude = between(hertz, otherHertz, blend), amplitude+(otherAmplitude-amplitude)*blend
		}
		partials[i] = additive.Partial{Frequency: hertz * ratio, Amplitude: amplitude * level, Pan: t.pan}
	}
	return partials
}

// between moves from a to b in equal ratios. If one is 0, the other holds.
func between(a, b, share float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return a * math.Pow(b/a, share)
}
