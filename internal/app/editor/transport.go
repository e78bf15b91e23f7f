package editor

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// transport is whether the output is muted. It has a lock of its own, so that
// stopping and notes never wait for a patch to be built.
type transport struct {
	mu      sync.Mutex
	stopped bool
	closing bool
	keyed   atomic.Bool // a note has been played
}

// Stop silences the output at once, ends every note and any morph, and stops
// what layers can stop. The silence lasts until Start, an action, a note, the
// pedal or another patch.
func (ed *Editor) Stop() error {
	t := &ed.transport
	t.mu.Lock()
	err := ed.engine.Send(engine.Stop{})
	t.stopped = t.stopped || err == nil
	t.mu.Unlock()

	ed.mu.Lock()
	defer ed.mu.Unlock()
	ed.morph = nil
	return err
}

// Start ends the silence of Stop.
func (ed *Editor) Start() {
	t := &ed.transport
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stopped && !t.closing {
		t.stopped = ed.engine.Send(engine.Mute(false)) != nil
	}
}

// IsStopped reports whether the silence of Stop lasts.
func (ed *Editor) IsStopped() bool {
	ed.transport.mu.Lock()
	defer ed.transport.mu.Unlock()
	return ed.transport.stopped
}

// FadeOut mutes the output for good.
func (ed *Editor) FadeOut() {
	ed.transport.mu.Lock()
	defer ed.transport.mu.Unlock()
	ed.transport.closing = true
	_ = ed.engine.Send(engine.Mute(true)) // only an engine that has stopped rendering refuses it
}

// EditGrid paints, reseeds, pauses or steps the automaton.
func (ed *Editor) EditGrid(edit automaton.Edit) error { return ed.engine.Send(engine.GridEdit(edit)) }

// PausedFrames counts the frames of the output in which a pause held the patch's time.
func (ed *Editor) PausedFrames() int64 { return ed.engine.PausedFrames() }

// Press sets off an action.
func (ed *Editor) Press(key string) error {
	param, err := ed.Patch().FindAction(key)
	if err != nil {
		return err
	}
	if param != param.Table().Stop {
		ed.Start()
	}
	return ed.engine.Send(engine.Action{Key: param})
}

// PlayMIDI plays a note, a controller or the pitch wheel. A note or the pedal ends the silence of Stop.
func (ed *Editor) PlayMIDI(m midi.Message) error {
	if p := ed.Patch(); engine.Listens(p, m) {
		if m.Kind == midi.NoteOn {
			ed.transport.keyed.Store(true)
		}
		if m.Kind == midi.NoteOn || m.Kind == midi.Control && m.IsDown() && int(m.Number) == patch.MIDIPedal.Int(p) {
			ed.Start()
		}
	}
	return ed.engine.Send(engine.MIDI(m))
}

// ReleaseNotes ends every note.
func (ed *Editor) ReleaseNotes() error { return ed.engine.Send(engine.ReleaseNotes{}) }

// ResumeDrone lets the layers sound with no key down, as they did before the first note.
func (ed *Editor) ResumeDrone() error {
	ed.transport.keyed.Store(false)
	return ed.engine.Send(engine.ResumeDrone{})
}

// warnOfWaitingNotes explains why a patch that was just loaded is silent.
func (ed *Editor) warnOfWaitingNotes(p *patch.Patch) {
	for _, table := range p.Layers() {
		if p.NotesPlay(table) && ed.transport.keyed.Load() && patch.MIDIDrone.Of(p) == patch.DroneUntilPlayed {
			ed.notices.Notify(fmt.Sprintf(`[%s] waits for a note; midi.drone = "always" lets it sound without`, table.Name))
		}
	}
}
