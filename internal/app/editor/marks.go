package editor

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/engine"
)

// Marks flags some partials. It is nil if there are none, and is replaced, never changed.
type Marks []bool

// Has reports whether a partial is flagged.
func (m Marks) Has(partial int) bool { return partial < len(m) && m[partial] }

func (m Marks) with(partial int, on bool, partials int) Marks {
	changed := make(Marks, partials)
	for i := range changed {
		changed[i] = i == partial && on || i != partial && m.Has(i)
	}
	if !slices.Contains(changed, true) {
		return nil
	}
	return changed
}

// Mute silences one partial, or lets it sound again.
func (ed *Editor) Mute(partial int, on bool) {
	ed.mark(func(s *State) { s.Muted = s.Muted.with(partial, on, s.Patch.Partials()) })
}

// Solo adds a partial to those that sound alone, or takes it out.
func (ed *Editor) Solo(partial int, on bool) {
	ed.mark(func(s *State) { s.Solo = s.Solo.with(partial, on, s.Patch.Partials()) })
}

// SetMarks replaces the muted and the solo partials.
func (ed *Editor) SetMarks(muted, solo Marks) {
	if muted != nil || solo != nil {
		ed.mark(func(s *State) {
			s.Muted, s.Solo = muted.with(-1, false, s.Patch.Partials()), solo.with(-1, false, s.Patch.Partials())
		})
	}
}

func (ed *Editor) mark(change func(*State)) {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	next := *ed.State()
	change(&next)
	ed.sendMarks(&next)
	ed.store(next)
}

// sendMarks tells the engine which partials are muted, or left out of a solo.
func (ed *Editor) sendMarks(s *State) {
	muted := make(engine.MutePartials, s.Patch.Partials())
	for i := range muted {
		muted[i] = s.Muted.Has(i) || s.Solo != nil && !s.Solo.Has(i)
	}
	if err := ed.engine.Send(muted); err != nil {
		ed.notices.Warn(err.Error())
	}
}
