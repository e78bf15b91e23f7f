package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

const maxVariations = 1000

// renderVariations renders a job with one seed after another, from its own on.
// The files get the first numbers under which none of them exists.
func (f *runFlags) renderVariations(cmd *cobra.Command, job render.Job, count int, stage stageFlags) error {
	paths := []*string{&job.Sound, &job.Partials, &job.Grid, &job.Picture, &job.Csound, &job.Video, &job.Notes}
	switch {
	case count < 1 || count > maxVariations:
		return callError{fmt.Errorf("--variations: %d is not allowed; it takes 1 to %d", count, maxVariations)}
	case job.Sound == "" || slices.ContainsFunc(paths, func(path *string) bool { return *path == "-" }):
		return callError{errors.New("--variations numbers its files, so name them, as in -o brook.wav")}
	case job.Take != nil || stage.input != "":
		return callError{errors.New("--variations cannot go with --input or a take; give each render its --seed")}
	}
	base, names, number := job.Patch, make([]string, len(paths)), 0
	for i, path := range paths {
		names[i] = *path
	}
	for variation := range count {
		for taken := true; taken; {
			number, taken = number+1, false
			for i, name := range names {
				if extension := filepath.Ext(name); name != "" {
					*paths[i] = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), number, extension)
					_, err := os.Lstat(*paths[i])
					taken = taken || err == nil
				}
			}
		}
		var err error
		if job.Patch, err = base.With(patch.Seed.SetNumber(patch.Seed.Value(base) + float64(variation))); err != nil {
			return err
		}
		if err := f.render(cmd, job); err != nil {
			return err
		}
	}
	return nil
}
