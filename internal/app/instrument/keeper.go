package instrument

import (
	"path/filepath"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/library"
	"github.com/chaosynth/chaosynth/internal/automaton"
)

// keepInterval is how often the window's state is kept.
const keepInterval = 2 * time.Second

// keeper writes a view's state in the background. It belongs to the view's goroutine.
type keeper struct {
	writer  *home.Writer // nil unless the state is kept
	due     time.Time
	writing sync.Mutex // held while the writer is in use
	warned  string     // the writer's last warning
}

// Keep has the view's state kept every few seconds, until Leave. from is the
// state that the instrument's patch came from, or nil. Call it before the first Render.
func (v *View) Keep(from *home.State) error {
	v.in.keeper.writer, v.in.keeper.due = v.in.options.Home.NewWriter(from), time.Now().Add(keepInterval)
	if from == nil {
		return nil
	}
	v.in.Editor.Rename(library.DocumentOf(from, v.in.Editor.Patch()))
	return v.resume(from)
}

// resume puts back what a state has besides its patch.
func (v *View) resume(s *home.State) error {
	ed := v.in.Editor
	v.RestoreSlots(s.Slots, filepath.Dir(s.File))
	ed.SetMarks(s.Muted, s.Solo)
	if s.Paused {
		if err := ed.EditGrid(automaton.Edit{Kind: automaton.Pause}); err != nil {
			return err
		}
	}
	return ed.RestoreCells(s.Cells)
}

// Open implements viewer.Library. Beside what the library opens, it takes a state that was kept.
func (v *View) Open(path string) error {
	if !home.IsState(path) {
		return v.Library.Open(path)
	}
	s, err := home.ReadState(path)
	if err != nil {
		return err
	}
	p, err := s.Load(v.in.Editor.Patch().FixedSettings()...)
	if err != nil {
		return err
	}
	if err := v.in.Editor.Replace(library.DocumentOf(s, p), true); err != nil {
		return err
	}
	return v.resume(s)
}

// Warn shows the player a sentence about something that went wrong.
func (v *View) Warn(sentence string) { v.in.notices.Warn(sentence) }

// keepIfDue never waits for the disk.
func (v *View) keepIfDue() {
	k := &v.in.keeper
	if k.writer == nil || time.Now().Before(k.due) || !k.writing.TryLock() {
		return
	}
	k.due = time.Now().Add(keepInterval)
	state := v.state()
	go func() {
		defer k.writing.Unlock()
		v.write(state())
	}()
}

// Leave keeps the state for the last time. Call it when the window has closed.
func (v *View) Leave() {
	k := &v.in.keeper
	k.writing.Lock()
	defer k.writing.Unlock()
	v.write(v.state()())
	k.writer.Close()
}

func (v *View) write(s home.State) {
	if warning := v.in.keeper.writer.Write(s); warning != nil && warning.Error() != v.in.keeper.warned {
		v.in.keeper.warned = warning.Error()
		v.Warn(warning.Error())
	}
}

// state takes what only the view's goroutine can, and returns a function that does the slow remainder.
func (v *View) state() func() home.State {
	now := v.in.Editor.State()
	heads, paused := v.heldHeads(now.Patch), v.in.engine.Paused()
	return func() home.State {
		s := home.State{
			Name: now.Name, Path: now.Path, Unsaved: now.IsUnsaved(), Paused: paused,
			Muted: now.Muted, Solo: now.Solo, Slots: v.SavedSlots(""),
		}
		p, err := now.Patch.Edited(heads...)
		if err != nil {
			p = now.Patch
		}
		if s.Patch = p.Saved(""); now.Painted || paused {
			s.Cells = v.in.meter.Cells()
		}
		return s
	}
}
