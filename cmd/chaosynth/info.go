package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func infoCommand() *cobra.Command {
	var asJSON, showPatch bool
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Describe a sound file, or print the patch that it carries",
		Long: `Describe a sound file: its form, rate and length, and each channel's levels.

FILE is WAV, AIFF, FLAC or MP3, or any other format if ffmpeg is on PATH.
"-" reads standard input.`,
		Example: `  chaosynth info bell.flac
  chaosynth info --patch liquid.wav > liquid.toml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if showPatch {
				return printCarriedPatch(cmd, args[0])
			}
			return describeSound(cmd, args[0], asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with linear levels")
	cmd.Flags().BoolVar(&showPatch, "patch", false, "print the patch that a rendered file carries")
	cmd.MarkFlagsMutuallyExclusive("json", "patch")
	return cmd
}

func printCarriedPatch(cmd *cobra.Command, path string) error {
	if path == "-" {
		return callError{errors.New("--patch reads a file, not standard input")}
	}
	text, err := patch.Carried(disk.Files, path)
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

func describeSound(cmd *cobra.Command, path string, asJSON bool) error {
	summary, err := soundfile.Summarize(cmd.Context(), disk.Files, path)
	if err != nil {
		return err
	}
	for _, warning := range summary.Warnings {
		say(cmd, "warning: %s", warning)
	}
	if asJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(summary)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), summaryText(summary))
	return err
}

func summaryText(s soundfile.Summary) string {
	return fmt.Sprintf("form      %s\nrate      %d Hz\nchannels  %d\nlength    %.3f s, %d frames\npeak      %s dBFS\nrms       %s dBFS\n",
		s.Form, s.Rate, s.Channels, s.Seconds, s.Frames, decibelList(s.Peak), decibelList(s.RMS))
}

func decibelList(levels []float64) string {
	texts := make([]string, len(levels))
	for i, level := range levels {
		texts[i] = fmt.Sprintf("%.1f", 20*math.Log10(level))
	}
	return strings.Join(texts, ", ")
}
