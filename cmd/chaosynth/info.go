package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/patch"
)

func init() { commands = append(commands, infoCommand) }

func infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info FILE --patch",
		Short: "Print the patch that a rendered file carries",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := patch.Carried(args[0])
			if err != nil {
				return err
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), text)
			return err
		},
	}
	cmd.Flags().Bool("patch", false, "print the patch")
	return cmd
}
