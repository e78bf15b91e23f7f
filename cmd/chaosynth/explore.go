package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/explore"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// exploreFlags are the flags of explore.
type exploreFlags struct {
	dir, like, shard string
	count, tries     int
	vary             []string
	merge            bool
	changes          patchFlags
	runFlags
}

func exploreCommand() *cobra.Command {
	var f exploreFlags
	cmd := &cobra.Command{
		Use:   "explore [PATCH] -o DIR",
		Short: "Search for lively sounds, and make a gallery of them",
		Long: `Search for lively sounds, and make a gallery of them.

It tries thousands of settings, drops those that freeze, loop or narrow to a
unison, and keeps those that differ most. DIR gets a patch and a short WAV for
each, and index.html to hear them all. Nothing in DIR is replaced.

The rule and the tick vary, and so do the keys of the particles or the water.
Without PATCH it tries both. PATCH gives all the rest, and a key given by --set
stays. The same seed gives the same finds, and a search that was stopped goes on
when it is run again.`,
		Example: `  chaosynth explore -o finds
  chaosynth explore liquid --vary k,r1,r2 --count 6 --seed 2 -o finds
  chaosynth explore --like stream.wav -o streams
  seq 8 | parallel chaosynth explore --tries 100000 --shard {}/8 -o big
  chaosynth explore --merge -o big`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completePatch,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.dir, "output", "o", "", "the folder `DIR` for the finds")
	flags.IntVar(&f.count, "count", 12, "keep `N` sounds")
	flags.IntVar(&f.tries, "tries", 2000, "try `N` settings")
	flags.StringSliceVar(&f.vary, "vary", nil, "change only these `KEYS`, as in grid.k,grid.tick, or a table, as in grid")
	flags.StringVar(&f.like, "like", "", "keep the sounds most like a recording in `FILE`")
	f.changes.register(cmd)
	f.changes.registerLength(cmd, "how long a find must stay lively (default the patch's duration)")
	f.changes.registerOutput(cmd, "48000", "2")
	flags.StringVar(&f.shard, "shard", "", "try only part `I/N` of the settings, for --merge")
	flags.BoolVar(&f.merge, "merge", false, "write the finds of the finished shards in DIR")
	cmd.MarkFlagsMutuallyExclusive("shard", "merge")
	f.register(cmd)
	return cmd
}

func (f *exploreFlags) run(cmd *cobra.Command, args []string) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	if err := f.check(); err != nil {
		return callError{err}
	}
	search, err := f.search(cmd, patchName(args))
	if err != nil {
		return err
	}
	bar := f.newProgress("")
	run := explore.Run{Dir: f.dir, Options: options, Progress: func(stage string, done, all int) {
		if stage != bar.label {
			bar.clear()
			bar = f.newProgress(stage)
		}
		bar.set(int64(done), int64(all))
	}}
	var result *explore.Result
	switch {
	case cmd.Flags().Changed("shard"):
		err = f.screen(cmd, search, run)
	case f.merge:
		result, err = f.mergeShards(cmd, search, run, len(args) > 0)
	default:
		result, err = search.Explore(cmd.Context(), run)
	}
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; run the same command again to go on")
	}
	return f.report(cmd, result, err)
}

func (f *exploreFlags) check() error {
	switch info, err := os.Stat(f.dir); {
	case f.dir == "" || f.dir == "-":
		return errors.New("name the folder for the finds with -o DIR")
	case err == nil && !info.IsDir():
		return fmt.Errorf("-o: %s is a file, and explore writes a folder", f.dir)
	case f.count < 1 || f.count > explore.MaxCount:
		return fmt.Errorf("--count: %d is not allowed; it takes 1 to %d", f.count, explore.MaxCount)
	case f.tries < 1 || f.tries > explore.MaxTries:
		return fmt.Errorf("--tries: %d is not allowed; it takes 1 to %d", f.tries, explore.MaxTries)
	}
	return nil
}

func (f *exploreFlags) search(cmd *cobra.Command, name string) (_ *explore.Search, err error) {
	search := &explore.Search{Tries: f.tries, Count: f.count}
	if search.Base, err = patch.Load(disk.Files, name, f.changes.settings...); err != nil {
		return nil, err
	}
	if search.Varied, err = explore.Varied(search.Base, f.vary, f.changes.settings); err != nil {
		return nil, callError{fmt.Errorf("--vary: %w", err)}
	}
	if name != "" {
		search.Title = filepath.Base(name)
	} else if len(f.vary) == 0 {
		if search.Alternatives, err = explore.Alternatives(search.Base, f.changes.settings); err != nil {
			return nil, err
		}
	}
	if f.like == "" {
		return search, nil
	}
	var warnings []string
	search.LikeName = filepath.Base(f.like)
	search.Like, warnings, err = explore.ReadProfile(cmd.Context(), f.like)
	f.tell(cmd, warnings...)
	return search, err
}

func (f *exploreFlags) screen(cmd *cobra.Command, search *explore.Search, run explore.Run) error {
	shard, err := explore.ParseShard(f.shard)
	if err != nil {
		return callError{fmt.Errorf("--shard: %w", err)}
	}
	screened, err := search.Screen(cmd.Context(), run, shard)
	if err != nil {
		return err
	}
	f.tellResumed(cmd, screened.Resumed)
	f.tell(cmd, fmt.Sprintf("shard %d/%d %v; wrote %s for --merge", shard.Index, shard.Of, screened.Tally, screened.Journal))
	return nil
}

// mergeShards takes the search from the shards themselves, unless the call describes one.
func (f *exploreFlags) mergeShards(cmd *cobra.Command, search *explore.Search, run explore.Run, hasPatch bool) (*explore.Result, error) {
	if !hasPatch && len(f.changes.settings) == 0 && !slices.ContainsFunc([]string{"tries", "vary", "like"}, cmd.Flags().Changed) {
		search = nil
	}
	count := 0
	if cmd.Flags().Changed("count") {
		count = f.count
	}
	return explore.Merge(cmd.Context(), run, search, count)
}

func (f *exploreFlags) tellResumed(cmd *cobra.Command, resumed int) {
	if resumed > 0 {
		f.tell(cmd, fmt.Sprintf("resumed after the %d settings that an earlier run tried", resumed))
	}
}

// report lists the finds, and tells how the search went.
func (f *exploreFlags) report(cmd *cobra.Command, result *explore.Result, err error) error {
	if result == nil {
		return err
	}
	const advice = "raise --tries, or let more keys vary"
	story := result.Tally.String()
	if result.Failed > 0 {
		story += fmt.Sprintf("; %d of those failed at full size and length", result.Failed)
	}
	if err != nil {
		return fmt.Errorf("%w: %s; %s", err, story, advice)
	}
	f.tellResumed(cmd, result.Resumed)
	f.tell(cmd, story)
	for _, kept := range result.Kept {
		f.tell(cmd, kept.Path+"  "+kept.Description)
	}
	if len(result.Kept) < result.Wanted {
		f.tell(cmd, fmt.Sprintf("only %d of the %d sounds were found; %s", len(result.Kept), result.Wanted, advice))
	}
	f.tell(cmd, "open "+result.Gallery+" to hear them")
	return nil
}
