// Package export renders a player's patch to a file in the background.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

// soundExtensions are those that a typed name may end in, and loses.
var soundExtensions = []string{".wav", ".flac"}

// Exporter makes one file at a time. Any goroutine may use it.
type Exporter struct {
	folder  string
	notices *notices.Board
	current atomic.Pointer[progress]
	jobs    sync.WaitGroup
}

type progress struct {
	cancel    context.CancelFunc
	done, all atomic.Int64
}

// New returns an exporter whose names start from a folder; "" is the working directory.
func New(folder string, board *notices.Board) *Exporter {
	return &Exporter{folder: folder, notices: board}
}

// FreshName returns stem, with a number if a sound in the folder has that name.
func (e *Exporter) FreshName(stem string) string {
	for name, number := stem, 2; ; name, number = fmt.Sprintf("%s-%d", stem, number), number+1 {
		if !slices.ContainsFunc(soundExtensions, func(extension string) bool { return exists(filepath.Join(e.folder, name+extension)) }) {
			return name
		}
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Start begins to render p. The outcome goes to the notices.
func (e *Exporter) Start(p *patch.Patch, request viewmodel.ExportRequest) error {
	job, err := e.jobFor(p, request)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	now := &progress{cancel: cancel}
	if !e.current.CompareAndSwap(nil, now) {
		cancel()
		return errors.New("another export is under way")
	}
	job.Progress = func(done, all int64) { now.all.Store(all); now.done.Store(done) }
	e.jobs.Go(func() {
		defer e.current.Store(nil)
		defer cancel()
		switch result, err := job.Run(ctx); {
		case errors.Is(err, context.Canceled):
			e.notices.Notify("The export was cancelled, and wrote nothing")
		case err != nil:
			e.notices.Warn("The export failed: " + err.Error())
		default:
			for _, notice := range result.Notices {
				e.notices.Warn(notice)
			}
			e.notices.Notify("Exported " + job.Sound)
		}
	})
	return nil
}

func (e *Exporter) jobFor(p *patch.Patch, request viewmodel.ExportRequest) (job render.Job, err error) {
	stem := strings.TrimSpace(request.Name)
	if extension := filepath.Ext(stem); slices.Contains(soundExtensions, strings.ToLower(extension)) {
		stem = strings.TrimSuffix(stem, extension)
	}
	if stem == "" {
		return job, errors.New("the file needs a name")
	}
	if stem = files.ExpandHome(disk.Files, stem); !filepath.IsAbs(stem) {
		if stem, err = filepath.Abs(filepath.Join(e.folder, stem)); err != nil {
			return job, err
		}
	}
	if info, err := os.Stat(filepath.Dir(stem)); err != nil || !info.IsDir() {
		return job, fmt.Errorf("there is no folder %s", filepath.Dir(stem))
	}
	all := choice{settings: []patch.Setting{{Key: patch.Duration.Key, Value: request.Length}}}
	for i, chosen := range request.Chosen {
		c := options[i].choices[chosen]
		all.settings, all.sound, all.video = append(all.settings, c.settings...), cmp.Or(c.sound, all.sound), cmp.Or(c.video, all.video)
	}
	// One worker leaves the other cores to the sound that is playing.
	job = render.Job{Title: files.Stem(stem), Sound: stem + all.sound, Options: engine.Options{Config: automaton.Config{Workers: 1}}}
	if all.video != "" {
		job.Video = stem + all.video
	}
	if job.Patch, err = p.With(all.settings...); err != nil {
		return job, err
	}
	if job.Patch.NeedsInput() != nil {
		return job, errors.New("this patch hears the live input, which an export cannot; use Record")
	}
	for _, path := range []string{job.Sound, job.Video} {
		if path != "" && !request.Replace && exists(path) {
			return job, fmt.Errorf("%s: %w", path, fs.ErrExist)
		}
	}
	return job, nil
}

// Progress returns how much of the render is done, from 0 to 1, and whether one is under way.
func (e *Exporter) Progress() (done float64, busy bool) {
	if now := e.current.Load(); now != nil {
		return float64(now.done.Load()) / float64(max(now.all.Load(), 1)), true
	}
	return 0, false
}

// Cancel gives the render up.
func (e *Exporter) Cancel() {
	if now := e.current.Load(); now != nil {
		now.cancel()
	}
}

// Close cancels the render, and waits until its files are gone.
func (e *Exporter) Close() {
	e.Cancel()
	e.jobs.Wait()
}
