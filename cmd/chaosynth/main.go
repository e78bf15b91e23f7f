// Chaosynth is a granular synthesizer played by a cellular automaton.
//
// Run "chaosynth --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chaosynth/chaosynth/internal/engine"
	_ "github.com/chaosynth/chaosynth/internal/host/nolog"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Exit statuses.
const (
	failedJob = 1
	wrongCall = 2
)

func main() {
	spareAddressSpace()
	os.Exit(run())
}

func run() int {
	ctx, stop := untilSignal()
	defer stop()

	root, started := newRoot(), false
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		expandHome(cmd, args)
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	_, badPatch := errors.AsType[*patch.Error](err)
	_, badCall := errors.AsType[callError](err)
	switch {
	case err == nil:
		return 0
	case !started:
		say(cmd, "%v; see `%s --help`", err, cmd.CommandPath())
		return wrongCall
	case badPatch || badCall:
		say(cmd, "%v%s", err, hint(err))
		return wrongCall
	case errors.Is(err, context.Canceled):
		say(cmd, "interrupted; no unfinished file was kept")
	default:
		say(cmd, "%v%s", err, hint(err))
	}
	return failedJob
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "chaosynth",
		Short:         "A granular synthesizer played by a cellular automaton",
		Long:          "A granular synthesizer played by a cellular automaton.\n\nWithout a command it opens the window as it was last time, and takes the flags of play.",
		Version:       describeVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	new(playFlags).register(root)
	root.Flags().VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
	root.AddCommand(
		playCommand(), renderCommand(), stretchCommand(), analyzeCommand(), exploreCommand(),
		collectCommand(), infoCommand(), presetsCommand(), paramsCommand(), devicesCommand(), benchCommand(),
	)
	return root
}

// hint adds to an error from the engine, which knows no flags or commands, the one that helps.
func hint(err error) string {
	switch {
	case errors.Is(err, patch.ErrNoSuchKey):
		return "; `chaosynth params` lists the keys"
	case errors.Is(err, patch.ErrNoSuchPreset), errors.Is(err, patch.ErrNoSuchPatch):
		return "; `chaosynth presets` lists the presets"
	case errors.Is(err, engine.ErrNoInput):
		return "; give one with --input"
	}
	return ""
}

// callError is a fault in how the program was called.
type callError struct{ error }

func (e callError) Unwrap() error { return e.error }

// say writes one line to standard error.
func say(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), "chaosynth: "+format+"\n", args...)
}
