package render

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// NameError says that an output cannot have the name that it was given.
type NameError struct{ Path, Problem string }

func (e *NameError) Error() string { return e.Path + ": " + e.Problem }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// knownExtensions promise a format. A name with none of them, such as a pipe's, takes any.
var knownExtensions = strings.Fields(`.wav .flac .mp3 .ogg .opus .m4a .aac .aif .aiff .toml
	.png .jpg .jpeg .pgm .svg .pdf .webp .gif .mp4 .csv .json .xlsx .csd .mid .midi`)

// CheckName refuses a name that promises another format than those of the extensions.
func CheckName(path, what string, extensions ...string) error {
	if promised := extension(path); slices.Contains(knownExtensions, promised) && !slices.Contains(extensions, promised) {
		return &NameError{path, what + " is written as " + strings.Join(extensions, " or ")}
	}
	return nil
}

func (j Job) checkNames() error {
	switch {
	case extension(j.Sound) == ".flac" && patch.OutputFormat.Of(j.Patch) == soundfile.F32:
		return &NameError{j.Sound, "FLAC holds no floats; use the format s24 or a .wav file"}
	case j.Video != "" && extension(j.Video) != ".mp4" && extension(j.Video) != ".gif":
		return &NameError{j.Video, "video is written as .mp4 or .gif"}
	}
	return cmp.Or(
		CheckName(j.Sound, "sound", ".wav", ".flac"), CheckName(j.Picture, "a picture", ".png"),
		CheckName(j.Grid, "a grid", ".pgm"), CheckName(j.Partials, "a table of partials", ".csv"),
		CheckName(j.Csound, "a Csound score", ".csd"), CheckName(j.Notes, "a song", ".mid", ".midi"))
}

// targets are the files of one job, which appear together or not at all.
type targets struct {
	stdout io.Writer
	inputs func() []string
	paths  []string
	files  []*outfile.File
}

func (t *targets) create(path string) (io.Writer, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if slices.Contains(t.paths, absolute) {
		return nil, &NameError{path, "two outputs cannot go to one place"}
	}
	t.paths = append(t.paths, absolute)
	if path == "-" {
		return struct{ io.Writer }{t.stdout}, nil // hides Seek, since others may share the descriptor
	}
	file, err := outfile.Create(path, t.inputs()...)
	if err != nil {
		return nil, err
	}
	t.files = append(t.files, file)
	return file, nil
}

// guard checks the targets again at the first block, when the scripts have named
// their files, and at the end, since a take or a morph can bring in more.
func (t *targets) guard() output {
	first := sync.OnceValue(t.check)
	return output{block: func([][]float32) error { return first() }, finish: t.check}
}

func (t *targets) check() error {
	inputs := t.inputs()
	for _, file := range t.files {
		if err := file.CheckInputs(inputs); err != nil {
			return err
		}
	}
	return nil
}

func (t *targets) commit() error { return outfile.CommitAll(t.files) }

func (t *targets) discard() {
	for _, file := range t.files {
		file.Discard()
	}
}
