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
	Parts     []string // the three sounds
	// Spared and SparedPart are the user's files that kept the templates and the parts from their usual names, or "".
	Spared, SparedPart string
}

// entry is one file of an export: a text or a sound.
type entry struct {
	path   string
	text   string
	sound  *soundfile.Sound
	format soundfile.Format
}

// plan lists the export's files, with a suffix on the names of the patches and the templates' folder, and one on the parts'.
func (k *Export) plan(dir, suffix, partSuffix string) (entries []entry, written Written) {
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
	written.Parts = partPaths(dir, partSuffix)
	for i, sound := range []*soundfile.Sound{k.Parts.Sines, k.Parts.Transients, k.Parts.Background} {
		entries = append(entries, entry{path: written.Parts[i], sound: sound, format: k.Format})
	}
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
// template there is edited, or another patch or a render uses them, the new ones
// are scene-2.toml, templates-2 and so on. The three parts are kept likewise.
func (k *Export) Write(ctx context.Context, dir string, inputs ...string) (Written, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Written{}, textfile.Plain(err)
	}
	before := readFolder(dir, inputs)
	suffix, spared, err := before.freeSuffix(before.ownerOfScene)
	if err != nil {
		return Written{}, err
	}
	partSuffix, sparedPart, err := before.freeSuffix(before.ownerOfParts)
	if err != nil {
		return Written{}, err
	}
	entries, written := k.plan(dir, suffix, partSuffix)
	written.Spared, written.SparedPart = spared, sparedPart
	if err := os.MkdirAll(written.Templates, 0o777); err != nil {
		return Written{}, textfile.Plain(err)
	}
	if err := commit(ctx, entries, inputs); err != nil {
		_ = os.Remove(written.Templates) // fails, as it should, unless it is empty
		return written, err
	}
	removeStale(dir, suffix, entries, inputs)
	return written, before.saveChecksums(entries)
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
	return outfile.CommitAll(files)
}
