package main

import (
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// jobFiles is what a command reads through, so that no output replaces a file that it has read.
var jobFiles = files.NewLog(disk.Files)

// pathWord matches what the help calls the value of a flag that can take a path.
var pathWord = regexp.MustCompile(`^(FILE|DIR|PATCH|SOURCE|DEVICE)`)

// expandHome expands ~ in the arguments and flags. A shell does not after an = or in quotes, nor at all on Windows.
func expandHome(cmd *cobra.Command, args []string) {
	for i, arg := range args {
		args[i] = files.ExpandHome(disk.Files, arg)
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if word, _ := pflag.UnquoteUsage(flag); flag.Value.Type() == "string" && pathWord.MatchString(word) {
			_ = flag.Value.Set(files.ExpandHome(disk.Files, flag.Value.String())) // a string takes any text
		}
	})
}
