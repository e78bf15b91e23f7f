package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// What cloud.level = "auto" means, in dB. The sine is at full scale, as few recordings are.
const (
	recordingLevel = -6
	sineLevel      = -15
)

// draws gives one grain's values.
type draws struct {
	now   *layer.Now
	grain modulation.Grain
}

func (d draws) of(key patch.Number) float64 { return d.now.Evaluator.Draw(key.Slot(), d.grain) }

// isAuto is false for a key whose Auto word a listed grain has replaced.
func (d draws) isAuto(key patch.Number) bool {
	return key.IsAuto(d.now.Patch) && d.now.Evaluator.Drivers[key.Slot().Index] == key.Of(d.now.Patch)
}

// index picks one of count things.
func (d draws) index(key patch.Number, count int, dice modulation.Stream) int {
	switch {
	case count == 1:
		return 0
	case d.isAuto(key):
		return int((dice ^ key.Slot().Salt).At(d.grain.Serial) * float64(count))
	}
	return int(d.of(key)) % count
}

// start draws a grain and gives it to a voice.
func (l *Layer) start(v *voice, now *layer.Now, at onset) {
	if at.listed == nil {
		l.startDrawn(v, now, at)
		return
	}
	usual := now.Evaluator.Drivers
	copy(l.drivers, usual)
	for _, value := range at.listed.Values {
		l.drivers[value.Key.Slot().Index] = value.Driver
	}
	now.Evaluator.Drivers = l.drivers
	l.startDrawn(v, now, at)
	now.Evaluator.Drivers = usual
}

func (l *Layer) startDrawn(v *voice, now *layer.Now, at onset) {
	if len(now.Silenced) > 0 && at.listed == nil && isMuted(now, at.serial) {
		return
	}
	d, g := draws{now, modulation.Grain{Serial: at.serial, Seconds: at.frame / now.Rate}}, &l.grain
	length := d.of(patch.CloudLength) * now.Rate
	g.Onset, g.Length = at.frame-float64(v.origin), min(math.Abs(length), granular.MaxLength)
	g.Contour = l.sourceBank.contours[d.index(patch.CloudShape, len(l.sourceBank.contours), l.dice)]
	g.Contour.Reversed = length < 0
	g.Interpolation = patch.CloudInterpolation.Of(now.Patch)
	g.Speed = d.of(patch.CloudSpeed) * v.ratio
	if semitones := d.of(patch.CloudPitch); semitones != 0 {
		g.Speed *= layer.Ratio(semitones)
	}
	source := d.index(patch.CloudPick, len(l.sourceBank.sources), l.dice)
	hertz, gain, ok := l.tune(d, at, l.sourceBank.sources[source].kind)
	if !ok {
		return
	}
	if l.sourceBank.setSource(g, source, hertz, d, v); g.Length == 0 {
		return
	}
	if g.Filter.Pass = patch.CloudFilter.Of(now.Patch); g.Filter.Pass != granular.Unfiltered {
		g.Filter.Hertz, g.Filter.Q = d.of(patch.CloudCutoff), d.of(patch.CloudResonance)
	}
	label := l.panner.place(&g.Gains, d)
	label.source = source
	g.Tag = label.pack()
	amplitude := float32(gain * l.amplitude(d, at, source))
	for channel := range l.panner.layout.Channels() {
		g.Gains[channel] *= amplitude
	}
	// A pool with room refuses only what lies above the Nyquist frequency, which is rightly silent.
	if !v.pool.Start(g) && v.pool.Active()+g.Source.Channels() > v.limit {
		l.refused++
	}
}

// tune returns the sine's frequency, and a gain. Under cloud.track they are a
// partial's, to which it transposes any other source; ok is false if there is none.
func (l *Layer) tune(d draws, at onset, kind patch.SourceKind) (hertz, gain float64, ok bool) {
	if l.tracker == nil || at.listed != nil {
		if kind == patch.SineSource {
			hertz = d.of(patch.CloudFrequency)
		}
		return hertz, 1, true
	}
	if hertz, gain, ok = l.tracker.draw(d); kind != patch.SineSource {
		l.grain.Speed *= hertz / d.of(patch.CloudRoot)
	}
	return hertz, gain, ok
}

func (l *Layer) amplitude(d draws, at onset, source int) float64 {
	var decibels float64
	switch {
	case !d.isAuto(patch.CloudLevel):
		decibels = d.of(patch.CloudLevel)
	case l.tracker != nil && at.listed == nil: // the partial has the level
	case l.sourceBank.sources[source].kind == patch.SineSource:
		decibels = sineLevel
	default:
		decibels = recordingLevel
	}
	amplitude := l.level.amplitude(decibels)
	if at.listed == nil && patch.CloudNormalize.Of(d.now.Patch) {
		amplitude *= l.level.share(at.rate, l.grain.Length)
	}
	return amplitude
}

// isMuted reports whether a region that the player has muted set a grain off.
func isMuted(now *layer.Now, serial uint64) bool {
	kind := patch.CloudTrigger.Of(now.Patch)
	return (kind == patch.RegionsTrigger || kind == patch.FiringTrigger) && now.IsSilenced(regionOf(now, serial))
}

func regionOf(now *layer.Now, serial uint64) int {
	return int(serial % uint64(now.Tick.Cols*now.Tick.Rows))
}
