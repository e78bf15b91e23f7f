package explore

import (
	"bytes"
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

	"golang.org/x/sync/errgroup"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
)

// Result is what a search wrote.
type Result struct {
	Tally   Tally // of the screening
	Resumed int   // candidates that an earlier run had screened
	Failed  int   // lively ones that failed at full size and length
	Wanted  int
	Kept    []Kept
	Gallery string // its path
}

// Kept is one find on disk.
type Kept struct {
	Path        string // of its patch
	Description string
}

// finish chooses among the trials and writes the finds and their gallery. With
// ErrNothingLively it still returns a result.
func (s *Search) finish(ctx context.Context, run Run, trials []trial) (*Result, error) {
	finds, failed, err := s.choose(ctx, run, trials)
	if err != nil {
		return nil, err
	}
	result := &Result{Tally: tallyOf(trials), Failed: failed, Wanted: s.Count}
	if len(finds) == 0 {
		return result, ErrNothingLively
	}
	if err := s.fit(ctx, run, finds); err != nil {
		return nil, err
	}
	slices.SortStableFunc(finds, func(a, b find) int { return cmp.Compare(a.distance, b.distance) })
	cards, err := s.writeFinds(ctx, run, finds)
	if err != nil {
		return nil, err
	}
	for i, c := range cards {
		result.Kept = append(result.Kept, Kept{filepath.Join(run.Dir, c.Stem+".toml"), finds[i].character.Sentence()})
	}
	page, err := s.gallery(result.Tally, cards)
	if err != nil {
		return nil, err
	}
	stem, err := place(run.Dir, "index", file{".html", page})
	if err != nil {
		return nil, err
	}
	result.Gallery = filepath.Join(run.Dir, stem+".html")
	return result, nil
}

func (s *Search) writeFinds(ctx context.Context, run Run, finds []find) ([]card, error) {
	group, ctx := errgroup.WithContext(ctx)
	options := run.alone()
	group.SetLimit(run.workers())
	if recipe.Cells(s.Base) > recipe.LargeGrid {
		options = run.Options
		group.SetLimit(1)
	}
	var (
		cards   = make([]card, len(finds))
		counter sync.Mutex
		done    int
	)
	for i := range finds {
		group.Go(func() (err error) {
			cards[i], err = s.writeFind(ctx, run.Dir, i+1, finds[i], options)
			counter.Lock()
			defer counter.Unlock()
			done++
			run.tell("rendering", done, len(finds))
			return err
		})
	}
	return cards, group.Wait()
}

func (s *Search) writeFind(ctx context.Context, dir string, rank int, f find, options engine.Options) (card, error) {
	seconds, err := s.polish(ctx, &f, options)
	if err != nil {
		return card{}, err
	}
	view, err := newPreview(ctx, dir, f.patch, seconds, options)
	if err != nil {
		return card{}, err
	}
	stem := fmt.Sprintf("%02d-%s", rank, strings.ReplaceAll(f.character.Name, " ", "-"))
	if stem, err = place(dir, stem, file{".wav", view.wav}, file{".toml", []byte(f.patch.TOML(dir))}); err != nil {
		return card{}, err
	}
	return s.newCard(rank, stem, f, view)
}

// file is the content that goes under one extension.
type file struct {
	extension string
	data      []byte
}

// place writes files under the first of stem, stem-2, stem-3 ... at which it
// replaces nothing, and returns that. A file that is there already with the same
// bytes is no obstacle, so a search that is run again makes no copies.
func place(dir, stem string, files ...file) (string, error) {
	for n, name := 2, stem; ; n, name = n+1, fmt.Sprintf("%s-%d", stem, n) {
		var absent []file
		taken := false
		for _, f := range files {
			path := filepath.Join(dir, name+f.extension)
			switch info, err := os.Lstat(path); {
			case errors.Is(err, fs.ErrNotExist):
				absent = append(absent, f)
			case err != nil:
				return "", err
			case !info.Mode().IsRegular() || info.Size() != int64(len(f.data)) || !holds(path, f.data):
				taken = true
			}
		}
		if taken {
			continue
		}
		for _, f := range absent {
			if err := outfile.Write(filepath.Join(dir, name+f.extension), f.data); err != nil {
				return "", err
			}
		}
		return name, nil
	}
}

func holds(path string, data []byte) bool {
	content, err := os.ReadFile(path)
	return err == nil && bytes.Equal(content, data)
}
