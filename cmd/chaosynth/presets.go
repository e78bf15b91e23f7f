package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/patch"
)

func presetsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "presets [NAME]",
		Short: "List the presets, or print one as TOML",
		Example: `  chaosynth presets
  chaosynth presets bubbles > mine.toml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completePatch,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				text, err := patch.PresetText(args[0])
				if err != nil {
					return callError{err}
				}
				_, err = fmt.Fprint(cmd.OutOrStdout(), text)
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, preset := range patch.Presets() {
				fmt.Fprintf(table, "%s\t%s\n", preset.Name, preset.Description)
			}
			return table.Flush()
		},
	}
}
