// Package library is where a player's patches come from and go to: presets,
// files that are opened, dropped, saved or reloaded, finds, and the number keys.
package library

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Library may be used from any goroutine.
type Library struct {
	editor  *editor.Editor
	sounds  *engine.Sounds
	notices *notices.Board
	folder  string
	home    home.Folder
	slots   [slotCount]atomic.Pointer[editor.Document] // nil where nothing is stored

	watcher  watcher
	reading  reading
	explorer explorer

	alive context.Context
	stop  context.CancelFunc
	jobs  sync.WaitGroup
}

// New returns a library that saves in a folder; "" is the working directory. sounds is the engine's cache.
func New(ed *editor.Editor, sounds *engine.Sounds, board *notices.Board, folder string, own home.Folder) *Library {
	l := &Library{editor: ed, sounds: sounds, notices: board, folder: folder, home: own}
	l.alive, l.stop = context.WithCancel(context.Background())
	l.jobs.Go(func() { l.watcher.run(l.alive, l.reload) })
	if path := ed.State().Path; path != "" {
		own.NoteRecent(path)
		l.AdoptSlots(path)
	}
	ed.OnPath(func(path string) {
		l.watcher.follow(path)
		board.SetProblem(notices.Patch, "")
	})
	return l
}

// Close ends the work under way, and waits for it.
func (l *Library) Close() {
	l.stop()
	l.jobs.Wait()
}

// NewDocument returns a patch that came from a preset or a file with a name, or for "" from nowhere.
func NewDocument(p *patch.Patch, name string) editor.Document {
	d := editor.Document{Patch: p, Stored: p, Name: cmp.Or(name, "untitled")}
	if name != "" && !patch.IsPreset(disk.Files, name) {
		d.Name = files.Stem(name)
		if isText(name) {
			d.Path, _ = filepath.Abs(name) // on failure it is not followed
		}
	}
	return d
}

// DocumentOf returns the document of a state that was kept, given its patch.
func DocumentOf(s *home.State, p *patch.Patch) editor.Document {
	d := editor.Document{Patch: p, Name: s.Name, Path: s.Path}
	if !s.Unsaved {
		d.Stored = p
	}
	return d
}

// load returns a patch that can follow the one that is playing.
func (l *Library) load(name string, settings ...patch.Setting) (*patch.Patch, error) {
	return patch.Load(disk.Files, name, slices.Concat(settings, l.editor.Patch().FixedSettings())...)
}

// preset is load for a preset, whatever files there are. It keeps the player's gain and MIDI keys.
func (l *Library) preset(name string) (editor.Document, error) {
	playing := l.editor.Patch()
	p, err := patch.LoadPreset(disk.Files, name, playing.FixedSettings()...)
	if err == nil {
		p = p.Keeping(playing)
	}
	return editor.Document{Patch: p, Stored: p, Name: name}, err
}

// LoadPreset implements viewer.Library.
func (l *Library) LoadPreset(name string) error {
	d, err := l.preset(name)
	if err != nil {
		return err
	}
	return l.editor.Replace(d, true)
}

// MorphToPreset moves to a preset over a time, as one step to undo.
func (l *Library) MorphToPreset(name string, over time.Duration) error {
	d, err := l.preset(name)
	if err != nil {
		return err
	}
	return l.editor.Morph(d, over)
}

// MorphTo is MorphToPreset for any patch that patch.Load finds.
func (l *Library) MorphTo(name string, over time.Duration) error {
	p, err := l.load(name)
	if err != nil {
		return err
	}
	return l.editor.Morph(NewDocument(p.Keeping(l.editor.Patch()), name), over)
}

// Open implements viewer.Library. A patch or a render is played, an image seeds
// the grid, a scale tunes it, and any other sound becomes a layer's source once
// it has been read.
func (l *Library) Open(path string) error { return l.open(path, nil) }

// open makes even a render the source of the layer into, unless that is nil.
func (l *Library) open(path string, into *patch.Table) error {
	if info, err := os.Stat(path); err != nil {
		return textfile.Plain(err)
	} else if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file", path)
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png", ".jpg", ".jpeg", ".pgm":
		return l.use(path, patch.GridInit.Param)
	case ".scl":
		return l.use(path, patch.TuningKey)
	case ".kbm":
		return l.use(path, patch.MIDIKeymap.Param)
	}
	_, err := patch.Carried(disk.Files, path)
	if errors.Is(err, soundfile.ErrNoPatch) || errors.Is(err, soundfile.ErrNotSound) && !isText(path) || err == nil && into != nil {
		l.home.NoteRecent(path)
		l.granulateOnceRead(path, into)
		return nil
	}
	p, err := l.load(path)
	if err != nil {
		return err
	}
	d := NewDocument(p, path)
	if err := l.editor.Replace(d, true); err != nil {
		return err
	}
	l.home.NoteRecent(path)
	l.AdoptSlots(d.Path)
	l.notices.Notify("Loaded " + filepath.Base(path))
	return nil
}

// isText reports whether path is a file that could hold a patch as TOML.
func isText(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := textfile.Read(disk.Files, path, soundfile.MaxPatchBytes)
	return err == nil
}

// use gives a key a file, as one step to undo with any other settings.
func (l *Library) use(path string, param *patch.Param, others ...patch.Setting) error {
	settings := append([]patch.Setting{param.SetString(path)}, others...)
	return l.notices.Confirm(l.editor.EditAlone(settings...), fmt.Sprintf("%s is now %s", param.Key, filepath.Base(path)))
}

// CreateFresh makes a file in the folder, named after the patch, that replaces none.
func (l *Library) CreateFresh(extension string) (*os.File, error) {
	return outfile.CreateFresh(cmp.Or(l.folder, "."), l.editor.State().Name, extension)
}

// SaveScreenshot implements viewer.Library. The picture is encoded in the background.
func (l *Library) SaveScreenshot(picture image.Image) error {
	file, err := l.CreateFresh("png")
	if err != nil {
		return err
	}
	l.jobs.Go(func() {
		if err := errors.Join(png.Encode(file, picture), file.Close()); err != nil {
			os.Remove(file.Name())
			l.notices.Warn("The screenshot was not saved: " + err.Error())
			return
		}
		l.notices.Notify("Saved " + file.Name())
	})
	return nil
}
