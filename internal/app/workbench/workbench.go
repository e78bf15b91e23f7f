// Package workbench is where a player takes recordings apart and arranges the
// parts: the state behind the window's Analysis and Scene views. Whatever may
// be slow runs in the background, so that neither sound nor picture waits.
package workbench

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/app/audition"
	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// templateFolder holds the templates, within the player's folder or beside a patch.
const templateFolder = "templates"

// Workbench implements viewmodel.Analyst and viewmodel.Arranger.
type Workbench struct {
	editor   *editor.Editor
	audition *audition.Player
	notices  *notices.Board
	heard    func() int64 // the output's frame
	folder   string       // of the player's templates

	alive context.Context
	close context.CancelFunc
	jobs  sync.WaitGroup

	mu                 sync.Mutex
	analysing, hearing job
	study              study
	library            library
}

// New returns an empty workbench whose templates are kept within a folder; "" is the working directory.
func New(ed *editor.Editor, player *audition.Player, board *notices.Board, heard func() int64, folder string) *Workbench {
	b := &Workbench{
		editor: ed, audition: player, notices: board, heard: heard,
		folder: filepath.Join(folder, templateFolder), study: study{numbers: defaultNumbers},
	}
	if absolute, err := filepath.Abs(b.folder); err == nil {
		b.folder = absolute
	}
	b.alive, b.close = context.WithCancel(context.Background())
	return b
}

// Close ends the work under way, and waits for it.
func (b *Workbench) Close() {
	b.close()
	b.jobs.Wait()
}

// A job is work of which only the latest counts.
type job struct{ cancel context.CancelFunc }

// begin runs work in place of the job's last, and tells the player if it fails. The lock must be held.
func (b *Workbench) begin(j *job, work func(context.Context) error) {
	j.end()
	ctx, cancel := context.WithCancel(b.alive)
	j.cancel = cancel
	b.jobs.Go(func() {
		if err := work(ctx); err != nil && ctx.Err() == nil {
			b.notices.Warn(err.Error())
		}
	})
}

func (j *job) end() {
	if j.cancel != nil {
		j.cancel()
	}
}

// unlessEnded makes a change under the lock, if ctx's job is still the latest.
func (b *Workbench) unlessEnded(ctx context.Context, change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if ctx.Err() == nil {
		change()
	}
}

// hear plays what sound makes, in place of whatever is being heard. The lock must be held.
func (b *Workbench) hear(name string, sound func(context.Context) (*soundfile.Sound, error)) {
	b.stopHearing()
	b.begin(&b.hearing, func(ctx context.Context) error {
		made, err := sound(ctx)
		if err == nil {
			made, err = soundfile.Resample(made, patch.OutputRate.Int(b.editor.Patch()))
		}
		if err == nil {
			b.unlessEnded(ctx, func() { err = b.audition.Play(name, made, b.editor.Patch()) })
		}
		return err
	})
}

func (b *Workbench) stopHearing() {
	b.hearing.end()
	b.audition.Stop()
}

// render returns the start of a patch's sound.
func render(ctx context.Context, p *patch.Patch, seconds float64) (*soundfile.Sound, error) {
	options := engine.Options{}
	options.Workers = 1 // the other cores belong to what is playing
	return engine.RenderSound(ctx, p, seconds, options)
}

// isMaterial reports whether a file is meant as a sound or a template, and not as a patch, a picture or a scale.
func isMaterial(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png", ".jpg", ".jpeg", ".pgm", ".scl", ".kbm":
		return false
	case ".toml":
		_, err := template.Read(disk.Files, path)
		return !errors.Is(err, template.ErrNotTemplate)
	}
	return true
}

var materials = map[template.Kind]viewmodel.Material{
	template.Sines: viewmodel.Sines, template.Grains: viewmodel.Sines,
	template.Transient: viewmodel.Transient, template.Background: viewmodel.Background,
}
