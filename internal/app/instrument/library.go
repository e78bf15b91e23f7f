package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// Presets implements viewer.Library.
func (in *Instrument) Presets() (presets []viewer.Preset) {
	for _, preset := range patch.Presets() {
		presets = append(presets, viewer.Preset{Name: preset.Name, Description: preset.Description})
	}
	return presets
}

// LoadPreset implements viewer.Library.
func (in *Instrument) LoadPreset(name string) error {
	p, err := in.preset(name)
	if err != nil {
		return err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.replace(document{patch: p, stored: p, name: name}, true)
}

// Open implements viewer.Library. A patch or a render is played, an image seeds
// the grid, a scale tunes it, and any other sound becomes a layer's source once
// it has been read.
func (in *Instrument) Open(path string) error {
	if info, err := os.Stat(path); err != nil {
		return textfile.Plain(err)
	} else if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file", path)
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png", ".jpg", ".jpeg", ".pgm":
		return in.use(path, patch.GridInit.Param)
	case ".scl":
		return in.use(path, patch.ParticlesFrequencies.Param)
	}
	_, err := patch.Carried(disk.Files, path)
	if errors.Is(err, soundfile.ErrNoPatch) || errors.Is(err, soundfile.ErrNotSound) && !isText(path) {
		in.granulateOnceRead(path)
		return nil
	}
	p, err := patch.Load(disk.Files, path, in.held()...)
	if err != nil {
		return err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.confirm(in.replace(newDocument(p, path), true), "Loaded "+filepath.Base(path))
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
func (in *Instrument) use(path string, param *patch.Param, others ...patch.Setting) error {
	settings := append([]patch.Setting{{Key: param.Key, Value: patch.Quote(path)}}, others...)
	return in.editAlone(fmt.Sprintf("%s is now %s", param.Key, filepath.Base(path)), settings...)
}

// confirm passes err on, and gives notice of success if it is nil.
func (in *Instrument) confirm(err error, success string) error {
	if err == nil {
		in.Notify(success)
	}
	return err
}

// Save implements viewer.Library.
func (in *Instrument) Save(name string, overwrite bool) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	next := *in.state.Load()
	path, err := in.savePath(strings.TrimSpace(name), next.document)
	if err != nil {
		return err
	}
	if err := writePatch(path, next.patch, overwrite); err != nil {
		return err
	}
	next.document = document{patch: next.patch, stored: next.patch, name: stem(path), path: path}
	in.watcher.follow(path)
	in.notices.setProblem(patchProblem, "")
	in.publish(next)
	return in.confirm(nil, "Saved "+path)
}

// savePath is the document's own file if the name is its own, and otherwise a TOML file in the folder.
func (in *Instrument) savePath(name string, d document) (string, error) {
	switch {
	case name == "":
		return "", errors.New("the patch needs a name")
	case d.path != "" && (name == d.name || name == filepath.Base(d.path)):
		return d.path, nil
	case !strings.EqualFold(filepath.Ext(name), ".toml"):
		name += ".toml"
	}
	folder := in.options.Folder
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		folder, name = home, rest
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(folder, name)
	}
	return filepath.Abs(name)
}

func writePatch(path string, p *patch.Patch, overwrite bool) error {
	if _, err := os.Lstat(path); err == nil && !overwrite {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	return outfile.Write(path, []byte(p.TOML(filepath.Dir(path))), p.Files()...)
}

// createFresh makes a file in the folder, named after the patch, that replaces none.
func (in *Instrument) createFresh(extension string) (*os.File, error) {
	return outfile.CreateFresh(cmp.Or(in.options.Folder, "."), in.state.Load().name, extension)
}

// SaveScreenshot implements viewer.Library. The picture is encoded in the background.
func (in *Instrument) SaveScreenshot(picture image.Image) error {
	file, err := in.createFresh("png")
	if err != nil {
		return err
	}
	in.chores.Go(func() {
		if err := errors.Join(png.Encode(file, picture), file.Close()); err != nil {
			os.Remove(file.Name())
			in.Warn("The screenshot was not saved: " + err.Error())
			return
		}
		in.Notify("Saved " + file.Name())
	})
	return nil
}
