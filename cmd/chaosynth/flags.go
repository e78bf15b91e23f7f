package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

// patchFlags are the flags that change a patch. They apply in the order given.
type patchFlags struct{ settings []patch.Setting }

// settingFlag is a flag that stands for a key, so the parameter table checks its value.
type settingFlag struct {
	flags     *patchFlags
	name      string
	key       string // "" if the value is key=value
	suffix    string // added to the value
	valueName string
}

func (f settingFlag) String() string { return "" }
func (f settingFlag) Type() string   { return f.valueName }

func (f settingFlag) Set(value string) error {
	key, found := f.key, true
	if key == "" {
		key, value, found = strings.Cut(value, "=")
	}
	if !found {
		return fmt.Errorf("write key=value, as in --%s grid.k=8", f.name)
	}
	setting := patch.Setting{Key: strings.TrimSpace(key), Value: value + f.suffix, Origin: "--" + f.name}
	f.flags.settings = append(f.flags.settings, setting)
	return nil
}

// alias adds a flag that sets one key.
func (f *patchFlags) alias(cmd *cobra.Command, name string, key *patch.Param, valueName, usage string) {
	cmd.Flags().Var(settingFlag{flags: f, name: name, key: key.Key, valueName: valueName}, name, usage)
	complete(cmd, name, cobra.FixedCompletions(key.Choices, cobra.ShellCompDirectiveNoFileComp))
}

// register adds --set and --seed.
func (f *patchFlags) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(settingFlag{flags: f, name: "set", valueName: "KEY=VALUE"}, "set", "change a key of the patch; repeatable, and 'chaosynth params' lists the keys")
	complete(cmd, "set", completeSetting)
	f.alias(cmd, "seed", patch.Seed.Param, "N", "where every random choice comes from")
}

// registerLength adds --duration and --ticks.
func (f *patchFlags) registerLength(cmd *cobra.Command, usage string) {
	f.alias(cmd, "duration", patch.Duration.Param, "TIME", usage)
	cmd.Flags().Var(settingFlag{flags: f, name: "ticks", key: patch.Duration.Key, suffix: " ticks", valueName: "N"}, "ticks", "the length in ticks of the automaton")
	cmd.MarkFlagsMutuallyExclusive("duration", "ticks")
}

// registerOutput adds --rate, --channels and --format; the defaults are for the help.
func (f *patchFlags) registerOutput(cmd *cobra.Command, rate, channels string) {
	f.alias(cmd, "rate", patch.OutputRate.Param, "HZ", "sample rate (default "+rate+")")
	f.alias(cmd, "channels", patch.OutputChannels.Param, "N", "1 to 16 (default "+channels+")")
	f.alias(cmd, "format", patch.OutputFormat.Param, "NAME", "s16, s24 or f32 (default s24)")
}

// registerFinish adds the flags for the keys of [render].
func (f *patchFlags) registerFinish(cmd *cobra.Command) {
	cmd.Flags().BoolFunc("loop", "make a loop without a seam, of exactly the duration", settingFlag{flags: f, name: "loop", key: patch.RenderLoop.Key}.Set)
	f.alias(cmd, "loudness", patch.RenderLoudness.Param, "LUFS", "bring the file to an integrated loudness, as in -16")
	f.alias(cmd, "fade-in", patch.RenderFadeIn.Param, "TIME", "fade in, as in 2s")
	f.alias(cmd, "fade-out", patch.RenderFadeOut.Param, "TIME", "fade out")
}

// patchName returns the optional PATCH argument.
func patchName(args []string) string {
	if len(args) == 0 {
		return ""
	}
	return args[0]
}

// runFlags say how a job runs, and never change its sound.
type runFlags struct {
	workers int
	kernel  string
	quiet   bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.workers, "workers", 0, "use `N` threads (default all cores)")
	cmd.Flags().StringVar(&f.kernel, "kernel", "auto", "vector code: `NAME` is auto, go, avx2, avx512 or neon")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print only errors")
}

// options checks the flags and returns them as the engine takes them.
func (f *runFlags) options(cmd *cobra.Command) (engine.Options, error) {
	if cmd.Flags().Changed("workers") && (f.workers < 1 || f.workers > partition.MaxWorkers) {
		return engine.Options{}, callError{fmt.Errorf("--workers: %d is not allowed; it takes 1 to %d", f.workers, partition.MaxWorkers)}
	}
	kernel, err := simd.Parse(f.kernel)
	if err == nil {
		kernel, err = kernel.Resolve()
	}
	if err != nil {
		return engine.Options{}, callError{fmt.Errorf("--kernel: %w", err)}
	}
	return engine.Options{
		Config: automaton.Config{Workers: f.workers, Kernel: kernel},
		Sounds: engine.NewSounds(func(warning string) { f.tell(cmd, warning) }),
	}, nil
}

// tell passes notices on to the user, unless --quiet.
func (f *runFlags) tell(cmd *cobra.Command, notices ...string) {
	for _, notice := range notices {
		if !f.quiet {
			say(cmd, "%s", notice)
		}
	}
}
