package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// releaseData describes release a743121, on which users rely. If a test that
// reads it fails, mend the program and not the data.
const releaseData = "testdata/release"

// released returns the lines of a stored list, without its comments.
func released(t *testing.T, name string) (lines []string) {
	t.Helper()
	for line := range strings.Lines(string(mustRead(t, releaseData, name))) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		t.Fatalf("%s is empty", name)
	}
	return lines
}

// wantReleased fails for each line of a stored list that is not among the present ones.
func wantReleased(t *testing.T, name string, present []string) {
	t.Helper()
	for _, line := range released(t, name) {
		if !slices.Contains(present, line) {
			t.Errorf("gone or changed since the release: %s", line)
		}
	}
}

// printedBy runs the program and returns the first group of each match in what it prints.
func printedBy(t *testing.T, command, pattern string) (found []string) {
	t.Helper()
	output, err := newPerformer(t, nil, command).Output()
	if err != nil {
		t.Fatalf("chaosynth %s: %v", command, err)
	}
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(output), -1) {
		found = append(found, match[1])
	}
	return found
}

// statedDefault finds a default such as 48000 or s24 in a flag's help. A flag that stands for a key shows it only there.
var statedDefault = regexp.MustCompile(`\(default \w*\d\w*\)`)

// describeCommands gives a line to each command, alias, flag and shorthand, so that adding one changes no other line.
func describeCommands(cmd *cobra.Command) []string {
	cmd.InitDefaultHelpCmd()
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	path := cmd.CommandPath()
	lines := []string{path}
	for _, alias := range cmd.Aliases {
		lines = append(lines, path+" is also "+alias)
	}
	describe := func(flag *pflag.Flag) {
		name := path + " --" + flag.Name
		usual := flag.DefValue
		if usual == "0" && flag.Value.Type() == "duration" {
			usual = "0s" // the same time, as the release spelled it
		}
		lines = append(lines, fmt.Sprintf("%s = %q", name, usual))
		if stated := statedDefault.FindString(flag.Usage); stated != "" {
			lines = append(lines, name+" "+stated)
		}
		if flag.Shorthand != "" {
			lines = append(lines, name+" is also -"+flag.Shorthand)
		}
		if flag.NoOptDefVal != "" {
			lines = append(lines, name+" alone means "+flag.NoOptDefVal)
		}
	}
	cmd.LocalFlags().VisitAll(describe)
	cmd.InheritedFlags().VisitAll(describe)
	for _, child := range cmd.Commands() {
		lines = append(lines, describeCommands(child)...)
	}
	return lines
}

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	root := newRoot()
	root.InitDefaultCompletionCmd()
	wantReleased(t, "commands.txt", describeCommands(root))
}

func TestReleasedKeysKeepTheirDefaults(t *testing.T) {
	t.Parallel()
	wantReleased(t, "keys.txt", printedBy(t, "params", `(?m)^([\w.]+(?: = .*?)?)  \(`))
}

func TestReleasedPresetsRemain(t *testing.T) {
	t.Parallel()
	wantReleased(t, "presets.txt", printedBy(t, "presets", `(?m)^(\S+)`))
}

func TestReleasedPresetsKeepTheirNumbers(t *testing.T) {
	released := regexp.MustCompile(`(?m)^[^#\s]+`).FindAllString(string(mustRead(t, "testdata", "release", "presets.txt")), -1)
	if now := printedBy(t, "presets", `(?m)^(\S+)`); !slices.Equal(now[:len(released)], released) {
		t.Errorf("program changes and OSC load presets by their place, and the list now begins %v", now[:len(released)])
	}
}

func TestReleasedPresetsHaveReferences(t *testing.T) {
	t.Parallel()
	cases := released(t, "renders.txt")
	for _, preset := range released(t, "presets.txt") {
		start := fmt.Sprintf("preset-%s render %[1]s ", preset)
		if !slices.ContainsFunc(cases, func(line string) bool { return strings.HasPrefix(line, start) }) {
			t.Errorf("renders.txt has no line that begins %q", start)
		}
		if _, err := os.Stat(filepath.Join(releaseData, "renders", "preset-"+preset+".flac")); err != nil {
			t.Error(err)
		}
	}
}

func TestReleasedSoundsAreUnchanged(t *testing.T) {
	needs.Time(t)
	t.Parallel()
	for _, line := range released(t, "renders.txt") {
		words := strings.Fields(line)
		t.Run(words[0], func(t *testing.T) {
			t.Parallel()
			output := filepath.Join(t.TempDir(), "now.wav")
			mustRun(t, filepath.Join(releaseData, "inputs"), "chaosynth", append(words[1:], "-o", output)...)
			got, want := mustReadSound(t, output), mustReadSound(t, releaseData, "renders", words[0]+".flac")
			if got.Rate != want.Rate || len(got.Channels) != len(want.Channels) || got.Frames() != want.Frames() {
				t.Fatalf("%d channels of %d frames at %d Hz, want %d of %d at %d Hz",
					len(got.Channels), got.Frames(), got.Rate, len(want.Channels), want.Frames(), want.Rate)
			}
			peak, difference := 0.0, 0.0
			for channel, samples := range want.Channels {
				peak = math.Max(peak, measure.Peak(samples))
				difference = math.Max(difference, measure.Difference(got.Channels[channel], samples))
			}
			if level := measure.Decibels(peak); level < -40 {
				t.Errorf("the reference peaks at %.1f dBFS, too quiet to show a change", level)
			}
			if level := measure.Decibels(difference); level >= -100 {
				t.Errorf("the sound differs from its reference by %.1f dBFS, want under -100", level)
			}
		})
	}
}
