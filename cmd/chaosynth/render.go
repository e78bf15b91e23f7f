package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

func renderCommand() *cobra.Command {
	var (
		job        render.Job
		changes    patchFlags
		running    runFlags
		stage      stageFlags
		variations int
	)
	cmd := &cobra.Command{
		Use:   "render [PATCH] -o FILE",
		Short: "Render a patch to a sound file",
		Long: `Render a patch to a sound file.

PATCH is a preset's name, a TOML file, or a file that chaosynth rendered: each
carries its patch. A recording also carries what was played, which is played
again. Without PATCH, every key has its default.`,
		Example: `  chaosynth render brook -o brook.wav
  chaosynth render rain --loop --duration 20s --loudness -23 --variations 4 -o rain.wav
  chaosynth render bubbles --duration 10s --seed 7 -o bubbles.wav --picture bubbles.png
  chaosynth render bubbles.wav --set grid.tick=120ms -o slower.wav`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completePatch,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			name := patchName(args)
			if job.Options, err = running.options(cmd); err != nil {
				return err
			}
			if err = stage.loadInto(&job, name, &changes, func(notice string) { running.tell(cmd, notice) }); err != nil {
				return err
			}
			job.Title = filepath.Base(cmp.Or(name, "chaosynth"))
			release, err := stage.addTo(cmd, &job)
			defer release()
			if err != nil {
				return err
			}
			notices, err := checkLists(job, stage)
			if err != nil {
				return err
			}
			running.tell(cmd, notices...)
			if cmd.Flags().Changed("variations") {
				return running.renderVariations(cmd, job, variations, stage)
			}
			return running.render(cmd, job)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&job.Sound, "output", "o", "", "the .wav or .flac `FILE`, or - for standard output")
	changes.register(cmd)
	changes.registerLength(cmd, "the length, as in 30s or 2m (default the patch's)")
	changes.registerOutput(cmd, "48000", "2")
	changes.registerFinish(cmd)
	flags.IntVar(&variations, "variations", 1, "render `N` numbered files, with one seed after another")
	flags.StringVar(&job.Picture, "picture", "", "also draw the spectrogram and the grid in `FILE.png`")
	flags.StringVar(&job.Video, "video", "", "also film the grid in `FILE`: .gif, or .mp4 with sound (needs ffmpeg)")
	flags.StringVar(&job.Partials, "partials", "", "also list every partial in `FILE.csv`")
	flags.StringVar(&job.Grid, "grid-out", "", "also save the last grid as `FILE.pgm`, which grid.init reads")
	flags.StringVar(&job.Csound, "csound", "", "also write the particles as a Csound orchestra and score in `FILE.csd`")
	flags.StringVar(&job.Notes, "midi-out", "", "also write the partials as notes in `FILE.mid`")
	stage.register(cmd, "a sound file, or - for standard input, fed in as if live",
		"play the notes and controllers of `FILE.mid`, for its length unless --duration is given", "the whole length")
	running.register(cmd)
	return cmd
}

// checkLists looks at the outputs that list the particles, which they do as the automaton makes them.
func checkLists(job render.Job, stage stageFlags) (notices []string, err error) {
	switch {
	case job.Partials == "" && job.Notes == "" && job.Csound == "":
	case job.Csound != "" && (stage.midi != "" || stage.morph != ""):
		return nil, callError{errors.New("--csound cannot go with --midi or --morph: its score has the particles, and not what those do to them")}
	case job.Take == nil && !job.Patch.Has(patch.DefaultLayer) && (job.MorphTo == nil || !job.MorphTo.Has(patch.DefaultLayer)):
		return nil, callError{errors.New("--partials, --midi-out and --csound list particles, and the patch has none; add --set particles=true")}
	case stage.midi != "":
		notices = append(notices, "the partials are listed as the automaton makes them, before the notes of --midi transpose and gate them")
	}
	return notices, nil
}

// render runs a job with a progress bar, and tells how it went.
func (f *runFlags) render(cmd *cobra.Command, job render.Job) error {
	if job.Sound == "" {
		return callError{errors.New("name the sound file with -o FILE, or -o - for standard output")}
	}
	if job.Sound == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
		return callError{errors.New("-o - writes sound to standard output, which is a terminal; pipe it into a player or a file")}
	}
	bar := f.newProgress("rendering")
	job.Stdout, job.Progress = cmd.OutOrStdout(), bar.set
	result, err := job.Run(cmd.Context())
	bar.clear()
	if _, badName := errors.AsType[*render.NameError](err); badName {
		return callError{err}
	}
	if err != nil {
		return err
	}
	seconds := float64(result.Frames) / patch.OutputRate.Value(job.Patch)
	f.tell(cmd, result.Notices...)
	if job.Sound != "-" {
		f.tell(cmd, fmt.Sprintf("wrote %s: %.6g s of sound in %.2f s", job.Sound, seconds, time.Since(bar.began).Seconds()))
	}
	return nil
}
