package library

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/pelletier/go-toml/v2"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// slotsFile is the part of a saved patch that has the number keys.
type slotsFile struct {
	Slots home.Slots `toml:"slots"`
}

// digit is what a slot's key bears.
func digit(slot int) string { return strconv.Itoa((slot + 1) % slotCount) }

// SavedSlots returns what is stored on the number keys, for a file in dir.
func (l *Library) SavedSlots(dir string) home.Slots {
	saved := home.Slots{}
	for slot := range l.slots {
		if d := l.slots[slot].Load(); d != nil {
			saved[digit(slot)] = home.Slot{Name: d.Name, Patch: d.Patch.Saved(dir)}
		}
	}
	return saved
}

// RestoreSlots stores on the number keys what a file in dir had. The other keys stay as they are.
func (l *Library) RestoreSlots(saved home.Slots, dir string) {
	for slot := range l.slots {
		s, ok := saved[digit(slot)]
		if !ok {
			continue
		}
		p, err := patch.Parse(disk.Files, s.Patch, "key "+digit(slot), dir, l.editor.Patch().FixedSettings()...)
		if err != nil {
			l.notices.Warn(err.Error())
			continue
		}
		l.slots[slot].Store(&editor.Document{Patch: p, Name: s.Name})
	}
}

// EmptySlot implements viewmodel.Browser.
func (l *Library) EmptySlot(slot int) {
	if l.slots[slot].Swap(nil) != nil {
		l.notices.Notify("Key " + digit(slot) + " holds a preset again")
	}
}

func slotsText(saved home.Slots) string {
	if len(saved) == 0 {
		return ""
	}
	text, _ := toml.Marshal(slotsFile{saved}) // it has only strings
	return "\n" + string(text)
}

// AdoptSlots takes the number keys of the patch file at path. It does nothing for "".
func (l *Library) AdoptSlots(path string) {
	if path == "" {
		return
	}
	var file slotsFile
	text, err := textfile.Read(disk.Files, path, soundfile.MaxPatchBytes)
	if err == nil {
		err = toml.Unmarshal([]byte(text), &file)
	}
	if err != nil {
		l.notices.Warn(fmt.Sprintf("The number keys in %s cannot be read: each needs a name and a patch, as text", filepath.Base(path)))
	}
	l.RestoreSlots(file.Slots, filepath.Dir(path))
}
