package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// maxGain keeps the sum of nested gains, in dB, finite.
const maxGain = 96

// transform is what the tables above a template have done to it.
type transform struct {
	gain, pan, time, pitch float64
	end                    float64 // the frame by which it has faded out
	region                 int     // that triggered it, or -1
	dice                   dice

	// faders are gains that go on moving while it sounds.
	faders     [4]liveGain
	faderCount int
}

// liveGain is a table's gain, for one of the things that it started.
type liveGain struct {
	slot   *modulation.Slot
	serial uint64
}

var untouched = transform{time: 1, end: math.Inf(1), region: -1}

func (t *transform) scale(time float64) { t.time = min(max(t.time*time, patch.MinTime), patch.MaxTime) }

// semitones is the transposition, within its limits.
func (t *transform) semitones() float64 { return min(max(t.pitch, -patch.MaxPitch), patch.MaxPitch) }

// limit ends it so many frames after its onset, unless that is 0.
func (t *transform) limit(onset, frames float64) {
	if frames > 0 {
		t.end = min(t.end, onset+frames)
	}
}

// fadeAt is the gain of the closing fade at a frame.
func (t *transform) fadeAt(frame, length float64) float64 {
	return min(max((t.end-frame)/length, 0), 1)
}

// occasion counts one more thing that a table starts. One that a region
// triggered draws as that region's grain.
func (l *Layer) occasion(n *node, frame float64, region int) modulation.Grain {
	serial := n.started
	if n.started++; region >= 0 {
		serial = serial*uint64(len(l.levels)) + uint64(region)
	}
	return modulation.Grain{Serial: serial, Seconds: frame / l.rate}
}

func (l *Layer) draw(key patch.Number, grain modulation.Grain) float64 {
	return l.evaluator.Draw(key.Slot(), grain)
}

// repeats reports whether asking a driver again for the same grain changes its
// value only as time, the regions or the player do.
func repeats(d *modulation.Driver) bool {
	switch d.Form {
	case modulation.Logistic, modulation.Gingerbread, modulation.Histogram, modulation.Computed:
		return false
	}
	return d.Min == nil || repeats(d.Min) && repeats(d.Max)
}

// addGain puts a table's gain on a transform, as a fader if it can be one.
func (l *Layer) addGain(t *transform, keys *patch.Shaping, grain modulation.Grain) {
	if slot := keys.Gain.Slot(); t.faderCount < len(t.faders) && repeats(l.evaluator.Drivers[slot.Index]) {
		t.faders[t.faderCount] = liveGain{slot, grain.Serial}
		t.faderCount++
		return
	}
	t.gain += l.draw(keys.Gain, grain)
}

// gainAt is the gain in dB at a frame.
func (l *Layer) gainAt(t *transform, frame float64) float64 {
	gain := t.gain
	for _, f := range t.faders[:t.faderCount] {
		gain += l.evaluator.Draw(f.slot, modulation.Grain{Serial: f.serial, Seconds: frame / l.rate})
	}
	return min(gain, maxGain)
}

// liveKey is a template's own key, which is drawn again while the template sounds.
type liveKey struct {
	slot  *modulation.Slot // nil if the value is fixed
	value float64
}

func (l *Layer) newLiveKey(key patch.Number, grain modulation.Grain) liveKey {
	f := liveKey{value: l.draw(key, grain)}
	if repeats(l.evaluator.Drivers[key.Slot().Index]) {
		f.slot = key.Slot()
	}
	return f
}

func (l *Layer) liveValue(f liveKey, serial uint64, frame float64) float64 {
	if f.slot == nil {
		return f.value
	}
	return l.evaluator.Draw(f.slot, modulation.Grain{Serial: serial, Seconds: frame / l.rate})
}

// instance is one sounding of a template.
type instance struct {
	node                    *node
	above                   transform
	serial                  uint64
	pan, time, pitch, blend liveKey
}

func (l *Layer) newInstance(n *node, onset float64, t transform) instance {
	grain := l.occasion(n, onset, t.region)
	in := instance{node: n, above: t, serial: grain.Serial, time: liveKey{value: 1}}
	if keys := n.shaping; keys != nil {
		l.addGain(&in.above, keys, grain)
		in.above.limit(onset, l.rate*l.draw(keys.Duration, grain))
		in.pan, in.time, in.pitch = l.newLiveKey(keys.Pan, grain), l.newLiveKey(keys.Time, grain), l.newLiveKey(keys.Pitch, grain)
	}
	if n.morph != nil {
		in.blend = l.newLiveKey(n.blend, grain)
	}
	return in
}

// shape returns the instance's whole transform at a frame, with its faders summed.
func (l *Layer) shape(in *instance, frame float64) transform {
	t := in.above
	t.gain, t.faderCount = l.gainAt(&t, frame), 0
	t.pan += l.liveValue(in.pan, in.serial, frame)
	t.pitch += l.liveValue(in.pitch, in.serial, frame)
	t.scale(l.liveValue(in.time, in.serial, frame))
	if keys := in.node.shaping; keys != nil {
		t.pitch = patch.Nearest(keys.Pitches.Of(l.patch), t.pitch)
	}
	return t
}
