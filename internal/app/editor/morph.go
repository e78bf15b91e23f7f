package editor

import (
	"time"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// morphStepSeconds is the time between the steps of a morph.
const morphStepSeconds = 0.02

// morph is a change of patch that is under way. Its times are frames of the output.
type morph struct {
	engine.MorphStep
	goal          Document
	began, length int64
	stepped       int64
}

// Morph begins to move to a document over a time, as one step to undo.
func (ed *Editor) Morph(goal Document, over time.Duration) error {
	if err := ed.engine.Check(goal.Patch); err != nil {
		return err
	}
	ed.mu.Lock()
	defer ed.mu.Unlock()
	now, frame := ed.State(), ed.engine.Frame()
	ed.history.RememberAlone(step{Document: now.Document})
	ed.morph = &morph{
		MorphStep: engine.MorphStep{From: now.Patch, To: goal.Patch}, goal: goal,
		began: frame, stepped: frame, length: max(ed.frames(over.Seconds()), 1),
	}
	ed.store(*now)
	return nil
}

func (ed *Editor) frames(seconds float64) int64 { return int64(seconds * float64(ed.engine.Rate())) }

// StepMorph takes the next step of a morph, if one is due. A host calls it many times a second.
func (ed *Editor) StepMorph() {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	m, frame := ed.morph, ed.engine.Frame()
	if m == nil || frame < m.stepped+ed.frames(morphStepSeconds) {
		return
	}
	m.stepped, m.Place = frame, min(float64(frame-m.began)/float64(m.length), 1)
	if err := ed.engine.Send(m.MorphStep); err != nil {
		ed.morph = nil
		ed.notices.Warn("The morph has stopped: " + err.Error())
		return
	}
	d, p := ed.State().Document, ed.engine.Patch()
	if m.Place == 1 {
		if ed.morph, d = nil, m.goal; m.To == d.Stored {
			d.Stored = p // it differs at most in its seed
		}
	}
	d.Patch = p
	ed.publish(d, false)
}

// pin applies settings to both ends of the morph, so that they hold while the rest moves on.
func (m *morph) pin(settings []patch.Setting) error {
	from, err := m.From.Edited(settings...)
	if err != nil {
		return err
	}
	to, err := m.To.Edited(settings...)
	if err == nil {
		m.From, m.To = from, to
	}
	return err
}
