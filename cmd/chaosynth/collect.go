package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/collect"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func collectCommand() *cobra.Command {
	var (
		dir     string
		changes patchFlags
		running runFlags
	)
	cmd := &cobra.Command{
		Use:   "collect PATCH -o DIR",
		Short: "Copy a patch and its sounds into one folder, to send to someone",
		Long: `Copy a patch and its sounds into one folder, to send to someone.

PATCH is a preset's name, a TOML file, or a file that chaosynth rendered. DIR,
which must be new or empty, gets the patch and every sound, template, script
and image that it reads. The copy is checked to need nothing outside DIR.`,
		Example: `  chaosynth stretch bell.flac --factor 2 -o slow.wav
  chaosynth collect slow.wav -o for-anna/`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completePatch,
		RunE: func(cmd *cobra.Command, args []string) error {
			if dir == "" || dir == "-" {
				return callError{errors.New("name the folder with -o DIR")}
			}
			p, err := patch.Load(jobFiles, args[0], changes.settings...)
			if err != nil {
				return err
			}
			tell := func(notice string) { running.tell(cmd, notice) }
			if played, err := take.Load(jobFiles, args[0]); played != nil && err == nil {
				tell("only the take's patch is collected, and not what was played")
			}
			result, err := collect.Write(cmd.Context(), p, dir, files.Stem(args[0]), tell)
			if err == nil {
				tell(fmt.Sprintf("wrote %s and %s that it reads", result.Patch, withNoun(result.Files, "file")))
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "", "the new folder `DIR`")
	changes.register(cmd)
	cmd.Flags().BoolVarP(&running.quiet, "quiet", "q", false, "print only errors")
	return cmd
}
