package main

import (
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/midiport"
)

func devicesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "devices",
		Short: "List what play's --device, --input and --midi can name",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			devices, err := device.List()
			if errors.Is(err, device.ErrNoServer) {
				say(cmd, "%v, so outputs cannot be chosen, and input must come from a file or a pipe", err)
			} else if err != nil {
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintf(table, "output\t%s\tthe system's default, in stereo\n", device.System)
			fmt.Fprintf(table, "output\t%s\tsilence\n", device.None)
			for _, d := range devices {
				kind, remark := "output", ""
				if d.Input {
					kind = "input"
				}
				if d.Default {
					remark = " (default)"
				}
				fmt.Fprintf(table, "%s\t%s\t%s, %d channels at %d Hz%s\n", kind, d.Name, d.Description, d.Channels, d.Rate, remark)
			}
			for _, port := range midiport.List() {
				fmt.Fprintf(table, "midi\t%s\ta raw MIDI device\n", port)
			}
			return table.Flush()
		},
	}
}
