package explore

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Limits on a search.
const (
	MaxTries  = 10_000_000
	MaxCount  = 500
	MaxShards = 10_000
)

// batchTries is how many candidates are screened between writes to the
// journal, and so the most work that a killed run loses.
const batchTries = 256

// Search says what is tried. The same search gives the same finds.
type Search struct {
	Base   *patch.Patch `json:"-"`      // its seed is the search's too
	Varied []string     `json:"varied"` // keys, from [Varied]
	// Alternatives, from [Alternatives], are played by some of the candidates.
	Alternatives []Alternative `json:"alternatives,omitempty"`
	Tries        int           `json:"tries"`
	Like         *Profile      `json:"like,omitempty"` // ranks the finds; without it they differ most

	storedID string // of the journals that the search goes on from, or ""

	// These do not change what is screened.
	Count    int    `json:"count"`     // finds to keep
	Title    string `json:"title"`     // the base patch's name, for the gallery
	LikeName string `json:"like_name"` // the recording's
}

// Run says where and how a search runs, and never changes its finds.
type Run struct {
	Dir     string
	Options engine.Options
	// Progress, unless nil, is told how far a phase has come, by one goroutine at a time.
	Progress func(phase string, done, all int)
}

func (r Run) workers() int { return cmp.Or(r.Options.Workers, runtime.GOMAXPROCS(0)) }

// alone returns the options for one of many jobs that run side by side.
func (r Run) alone() engine.Options {
	r.Options.Workers = 1
	return r.Options
}

func (r Run) tell(phase string, done, all int) {
	if r.Progress != nil {
		r.Progress(phase, done, all)
	}
}

// Shard is one of the equal parts of a search, numbered from 1.
type Shard struct {
	Index int `json:"index"`
	Of    int `json:"of"`
}

// ParseShard reads "I/N". Shard 0 is shard N, so job arrays may count from either 0 or 1.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(before)
	of, badOf := strconv.Atoi(after)
	if badIndex != nil || badOf != nil || of < 1 || of > MaxShards || index < 0 || index > of {
		return Shard{}, fmt.Errorf("%q is not allowed; write I/N, as in 3/8, with I from 1 to N and N up to %d", text, MaxShards)
	}
	return Shard{cmp.Or(index, of), of}, nil
}

// size is how many of a search's candidates fall to the shard.
func (s Shard) size(tries int) int { return (tries + s.Of - s.Index) / s.Of }

// candidate is the number of the shard's nth.
func (s Shard) candidate(n int) int { return s.Index - 1 + n*s.Of }

// trial is how one candidate fared on its stand-in.
type trial struct {
	Number   int             `json:"number"`
	Verdict  Verdict         `json:"verdict"`
	Movement recipe.Movement `json:"movement,omitzero"`
	Distance float64         `json:"distance,omitzero"` // from Search.Like
}

// Tally counts candidates by verdict.
type Tally map[Verdict]int

func tallyOf(trials []trial) Tally {
	tally := Tally{}
	for _, t := range trials {
		tally[t.Verdict]++
	}
	return tally
}

// String is a sentence without its full stop.
func (t Tally) String() string {
	text := fmt.Sprintf("tried %d settings: %d froze, %d looped, %d narrowed to a unison",
		t[Lively]+t[Froze]+t[Looped]+t[Unison]+t[Invalid], t[Froze], t[Looped], t[Unison])
	if t[Invalid] > 0 {
		text += fmt.Sprintf(", %d did not fit the patch", t[Invalid])
	}
	return text + fmt.Sprintf(" and %d were lively", t[Lively])
}

// Screened is what screening one shard came to.
type Screened struct {
	Tally   Tally
	Resumed int    // candidates that an earlier run had screened
	Journal string // its path
	trials  []trial
}

// Explore screens every candidate and writes the finds. If it is stopped, the
// same call goes on from where it was.
func (s *Search) Explore(ctx context.Context, run Run) (*Result, error) {
	s.adoptStored(run.Dir)
	screened, err := s.screen(ctx, run, Shard{1, 1}, s.journalPath(run.Dir, "whole"))
	if err != nil {
		return nil, err
	}
	result, err := s.finish(ctx, run, screened.trials)
	if err == nil || result != nil {
		result.Resumed = screened.Resumed
		removeJournal(screened.Journal)
	}
	return result, err
}

// Screen screens one shard into its journal, for [Merge]. If it is stopped, the
// same call goes on from where it was.
func (s *Search) Screen(ctx context.Context, run Run, shard Shard) (*Screened, error) {
	s.adoptStored(run.Dir)
	return s.screen(ctx, run, shard, s.journalPath(run.Dir, fmt.Sprintf("%d-of-%d", shard.Index, shard.Of)))
}

func (s *Search) screen(ctx context.Context, run Run, shard Shard, path string) (*Screened, error) {
	log, trials, err := s.openJournal(path, run.Dir, shard)
	if err != nil {
		return nil, err
	}
	defer log.close()
	resumed, size := len(trials), shard.size(s.Tries)
	for len(trials) < size {
		batch := make([]trial, min(batchTries, size-len(trials)))
		for i := range batch {
			batch[i].Number = shard.candidate(len(trials) + i)
		}
		if err := s.tryAll(ctx, run, batch); err != nil {
			return nil, err
		}
		if err := log.add(batch); err != nil {
			return nil, err
		}
		trials = append(trials, batch...)
		run.tell("trying", len(trials), size)
	}
	return &Screened{Tally: tallyOf(trials), Resumed: resumed, Journal: path, trials: trials}, log.close()
}

// tryAll fills in trials that have their numbers.
func (s *Search) tryAll(ctx context.Context, run Run, trials []trial) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(run.workers())
	for i := range trials {
		group.Go(func() error { return s.try(ctx, &trials[i], run.alone()) })
	}
	return group.Wait()
}

func (s *Search) try(ctx context.Context, t *trial, options engine.Options) error {
	p, _ := s.candidate(t.Number)
	if p == nil {
		t.Verdict = Invalid
		return ctx.Err()
	}
	small, err := standIn(p)
	if err != nil {
		return err
	}
	t.Verdict, t.Movement, err = judge(ctx, small, patch.Length{}, options.Config)
	if t.Verdict == Lively && s.Like != nil && err == nil {
		t.Distance, err = s.Like.distanceTo(ctx, small, options)
	}
	return err
}

// candidate returns the patch with a number, or nil if its keys contradict each other.
func (s *Search) candidate(number int) (*patch.Patch, *recipe.Draft) {
	stream := modulation.NewStream(uint64(patch.Seed.Value(s.Base)), "explore")
	base, varied := s.baseFor(number)
	d := drawCandidate(base, varied, stream.Branch(uint64(number)))
	if p, err := base.With(d.Settings...); err == nil {
		return p, d
	}
	return nil, d
}
