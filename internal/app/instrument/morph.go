package instrument

import (
	"time"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// morphStep is the time between the steps of a morph.
const morphStep = 20 * time.Millisecond

// morph is a change of patch that is under way. Its times are frames of the audio path.
type morph struct {
	engine.Morph
	goal          document
	began, length int64
	stepped       int64
}

// MorphToPreset moves to a preset over a time, as one step to undo.
func (in *Instrument) MorphToPreset(name string, over time.Duration) error {
	p, err := in.preset(name)
	if err != nil {
		return err
	}
	return in.beginMorph(document{patch: p, stored: p, name: name}, over)
}

// MorphTo is MorphToPreset for any patch that patch.Load finds.
func (in *Instrument) MorphTo(name string, over time.Duration) error {
	p, err := patch.Load(disk.Files, name, in.held()...)
	if err != nil {
		return err
	}
	return in.beginMorph(newDocument(p.Keeping(in.Patch()), name), over)
}

func (in *Instrument) beginMorph(goal document, over time.Duration) error {
	if err := in.engine.Prepare(goal.patch); err != nil {
		return err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	now, frame := *in.state.Load(), in.audio.made.Load()
	in.history.rememberAlone(now.document)
	in.morph = &morph{
		Morph: engine.Morph{From: now.patch, To: goal.patch}, goal: goal,
		began: frame, stepped: frame, length: max(in.framesIn(over), 1),
	}
	in.publish(now)
	return nil
}

func (in *Instrument) framesIn(d time.Duration) int64 {
	return int64(d.Seconds() * float64(in.engine.Rate()))
}

// moveMorph takes the next step of a morph, if one is due.
func (in *Instrument) moveMorph() {
	in.mu.Lock()
	defer in.mu.Unlock()
	m, frame := in.morph, in.audio.made.Load()
	if m == nil || frame < m.stepped+in.framesIn(morphStep) {
		return
	}
	m.stepped = frame
	place := float64(frame-m.began) / float64(m.length)
	p, err := in.engine.MorphTo(m.Morph, place)
	if err != nil {
		in.morph = nil
		in.Warn("The morph has stopped: " + err.Error())
		return
	}
	d := in.state.Load().document
	if place >= 1 {
		if in.morph, d = nil, m.goal; m.To == d.stored {
			d.stored = p // it differs at most in its seed
		}
	}
	d.patch = p
	in.publish(in.following(d, false))
}

// pin applies settings to both ends of the morph, so that they hold while the rest moves on.
func (m *morph) pin(settings []patch.Setting) error {
	from, err := adapt(m.From, settings)
	if err != nil {
		return err
	}
	to, err := adapt(m.To, settings)
	if err == nil {
		m.From, m.To = from, to
	}
	return err
}
