package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

// Written says where an export went.
type Written struct {
	Patches   []string // the scene first
	Templates string   // their folder
	// Spared is the edited file that kept the export from the usual names, or "".
	Spared string
}

// entry is one file of an export: a text or a sound.
type entry struct {
	path   string
	text   string
	sound  *soundfile.Sound
	format soundfile.Format
}

// plan lists the export's files, with a suffix on the names of the patches and the templates' folder.
func (k *Export) plan(dir, suffix string) (entries []entry, written Written) {
	c := &composer{k, k.library(), "templates" + suffix}
	written.Templates = filepath.Join(dir, c.folder)
	templates := slices.Concat(c.events, c.hits, c.others, []named{{"background", k.Parts.Texture}})
	if k.Grains != nil {
		templates = append(templates, named{"grains", k.Grains})
	}
	for _, t := range templates {
		path := filepath.Join(dir, c.path(t.name))
		if entries = append(entries, entry{path: path, text: t.Text(path)}); t.Sound != nil {
			entries = append(entries, entry{path: template.SoundPath(path), sound: t.Sound, format: soundfile.F32})
		}
	}
	entries = append(entries,
		entry{path: filepath.Join(dir, "sines.wav"), sound: k.Parts.Sines, format: k.Format},
		entry{path: filepath.Join(dir, "transients.wav"), sound: k.Parts.Transients, format: k.Format},
		entry{path: filepath.Join(dir, "background.wav"), sound: k.Parts.Background, format: k.Format})
	partials, paths := k.Parts.StrongestPartials(partialCount), patchPaths(dir, suffix)
	for i, text := range []string{c.scene(), c.flock(), c.chord(partials), c.automaton(partials), c.grains(), c.cloud()} {
		if path := paths[i]; text != "" {
			entries, written.Patches = append(entries, entry{path: path, text: text}), append(written.Patches, path)
		}
	}
	return entries, written
}

// Write puts the export in dir, once all of its files are whole. It never replaces one of inputs.
//
// An edited scene would change if its templates did. So if any patch or
// template there is edited, or another patch uses the templates, the new ones
// are scene-2.toml, templates-2 and so on.
func (k *Export) Write(ctx context.Context, dir string, inputs ...string) (Written, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Written{}, textfile.Plain(err)
	}
	const mostVersions = 999
	spared, suffix := firstEdited(dir, ""), ""
	for version := 2; firstEdited(dir, suffix) != ""; version++ {
		if suffix = fmt.Sprintf("-%d", version); version > mostVersions {
			return Written{}, fmt.Errorf("%s has no free name for a scene; choose another folder", dir)
		}
	}
	entries, written := k.plan(dir, suffix)
	written.Spared = spared
	if err := os.MkdirAll(written.Templates, 0o777); err != nil {
		return Written{}, textfile.Plain(err)
	}
	err := commit(ctx, entries, inputs)
	if err != nil {
		_ = os.Remove(written.Templates) // fails, as it should, unless it is empty
		return written, err
	}
	removeStale(dir, suffix, entries, inputs)
	return written, nil
}

func commit(ctx context.Context, entries []entry, inputs []string) error {
	var files []*outfile.File
	for _, e := range entries {
		if e.sound == nil && isEdited(e.path) {
			return fmt.Errorf("%s is in the way, and is not one that analyze wrote; move it or choose another folder", e.path)
		}
		file, err := outfile.Create(e.path, inputs...)
		if err != nil {
			return err
		}
		defer file.Discard()
		if files = append(files, file); e.sound != nil {
			err = template.WriteSound(file, e.sound, e.format)
		} else {
			_, err = io.WriteString(file, stamped(e.text))
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}
