package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer/stretch"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

// stretchCall is the flags of the stretch command.
type stretchCall struct {
	output, picture, patchName string
	clean, smooth              bool
	changes                    patchFlags
	running                    runFlags
}

func stretchCommand() *cobra.Command {
	var call stretchCall
	cmd := &cobra.Command{
		Use:   "stretch IN... -o FILE|DIR",
		Short: "Make a recording longer without changing its pitch",
		Long: `Make a recording longer without changing its pitch. The default is Truax's
granulation, a wide chorus of voices. --clean and --smooth are the other methods.

The result has the recording's rate and channels, and its length times the
factor. IN may be - for standard input. With several, -o names a folder.
--set reaches every key of [stretch]; 'chaosynth params' lists them.`,
		Example: `  chaosynth stretch bell.flac --factor 20 --harmonics 2,4,12 -o basilica.wav
  chaosynth stretch speech.wav --factor 2 --clean -o slow.wav
  chaosynth stretch bell.flac --factor 100 --smooth -o wash.wav
  chaosynth stretch *.wav --ratio 99:1 --set stretch.threshold=-40 -o long/`,
		Args: cobra.MinimumNArgs(1),
		RunE: call.run,
	}
	flags, changes := cmd.Flags(), &call.changes
	flags.StringVarP(&call.output, "output", "o", "", "the sound `FILE`, a folder, or - for standard output")
	flags.Func("factor", "make it `N` times as long (default 10)", call.setFactor)
	flags.Func("ratio", "the factor as Truax's `OFF:ON` in milliseconds: 19:1 is 20 times", call.setRatio)
	flags.Func("harmonics", "a `LIST` such as 2,4,6 for the voices to take in turn; 4 is the recording's own pitch", func(list string) error {
		call.set("--harmonics", patch.StretchHarmonics.Param, "["+strings.Trim(list, "[]")+"]")
		return nil
	})
	changes.alias(cmd, "pitch", patch.StretchPitch.Param, "SEMITONES", "transpose, leaving the length as it is")
	flags.BoolVar(&call.clean, "clean", false, "change the sound as little as possible: pure tones, sharp attacks, the same stereo image")
	flags.BoolVar(&call.smooth, "smooth", false, "make a smooth wash, for factors of 8 and far beyond")
	changes.alias(cmd, "width", patch.StretchWidth.Param, "0..1", "how far the grains spread the sound; 0 keeps the recording's stereo image (default 1)")
	flags.StringVar(&call.patchName, "patch", "", "take the other settings from a preset or file, `PATCH`")
	changes.register(cmd)
	changes.registerLength(cmd, "end after this long, looping the recording if need be")
	changes.registerOutput(cmd, "the recording's", "the recording's")
	flags.StringVar(&call.picture, "picture", "", "also draw the spectrogram in `FILE.png`")
	call.running.register(cmd)
	cmd.MarkFlagsMutuallyExclusive("factor", "ratio")
	cmd.MarkFlagsMutuallyExclusive("clean", "smooth")
	return cmd
}

func (c *stretchCall) set(origin string, key *patch.Param, value string) {
	c.changes.settings = append(c.changes.settings, patch.Setting{Key: key.Key, Value: value, Origin: origin})
}

func (c *stretchCall) setFactor(factor string) error {
	c.set("--factor", patch.StretchFactor.Param, factor)
	c.set("--factor", patch.StretchOff.Param, patch.StretchOff.Default) // which would override it
	return nil
}

func (c *stretchCall) setRatio(ratio string) error {
	off, on, found := strings.Cut(ratio, ":")
	if !found {
		return errors.New("write OFF:ON, as in 19:1")
	}
	c.set("--ratio", patch.StretchOff.Param, off)
	c.set("--ratio", patch.StretchOn.Param, on)
	return nil
}

func (c *stretchCall) run(cmd *cobra.Command, inputs []string) error {
	options, err := c.running.options(cmd)
	if err != nil {
		return err
	}
	p, err := c.load()
	if err != nil {
		return err
	}
	for _, table := range patch.Tables() {
		if table.Role == patch.Layer && table != patch.Stretch && p.Has(table) {
			c.running.tell(cmd, fmt.Sprintf("[%s] sounds beside the recording; --set %[1]s=false leaves it out", table.Name))
		}
	}
	info, err := os.Stat(c.output)
	intoFolder := len(inputs) > 1 || err == nil && info.IsDir() || c.output != "" && os.IsPathSeparator(c.output[len(c.output)-1])
	job := render.Job{Patch: p, Options: options, Sound: c.output, Picture: c.picture}
	switch {
	case c.output == "":
		return callError{errors.New("name the result with -o FILE, or a folder with -o DIR")}
	case !intoFolder:
		return c.stretchOne(cmd, job, inputs[0])
	case c.output == "-" || err == nil && !info.IsDir() || err != nil && namesSound(c.output):
		return callError{fmt.Errorf("-o %s: %d recordings need a folder", c.output, len(inputs))}
	case len(inputs) > 1 && c.picture != "":
		return callError{errors.New("--picture draws one recording, not several")}
	}
	return c.stretchAll(cmd, job, inputs)
}

func namesSound(path string) bool {
	return slices.Contains([]string{".wav", ".flac"}, strings.ToLower(filepath.Ext(path)))
}

// load returns the patch that all the recordings share.
func (c *stretchCall) load() (*patch.Patch, error) {
	// Any source will do for now: setting one brings the layer in.
	settings := []patch.Setting{patch.StretchSource.SetDefault()}
	switch {
	case c.clean:
		settings = append(settings, patch.StretchMethod.SetString("clean"))
	case c.smooth:
		settings = append(settings, patch.StretchMethod.SetString("smooth"))
	}
	return patch.Load(jobFiles, c.patchName, append(settings, c.changes.settings...)...)
}

func (c *stretchCall) hasDuration() bool {
	return slices.ContainsFunc(c.changes.settings, func(s patch.Setting) bool { return s.Key == patch.Duration.Key })
}

// stretchAll puts each result in the folder under its recording's name, or a
// numbered one if that is taken, and goes on past a recording that fails.
func (c *stretchCall) stretchAll(cmd *cobra.Command, job render.Job, inputs []string) error {
	if err := os.MkdirAll(c.output, 0o777); err != nil {
		return err
	}
	failed := 0
	for _, input := range inputs {
		stem := "stdin"
		if input != "-" {
			stem = files.Stem(input)
		}
		reserved, err := outfile.CreateFresh(c.output, stem, ".wav")
		if err == nil {
			job.Sound = reserved.Name()
			if err = errors.Join(reserved.Close(), c.stretchOne(cmd, job, input)); err != nil {
				_ = os.Remove(job.Sound) // still empty
			}
		}
		if errors.Is(err, context.Canceled) || len(inputs) == 1 {
			return err
		}
		if err != nil {
			say(cmd, "%v", err)
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d recordings could not be stretched", failed, len(inputs))
	}
	return nil
}

func (c *stretchCall) stretchOne(cmd *cobra.Command, job render.Job, input string) error {
	sound, err := soundfile.ReadContext(cmd.Context(), jobFiles, input)
	if err != nil {
		return err
	}
	c.running.tell(cmd, sound.Warnings...)
	if job.Patch, err = c.fit(cmd.Context(), job, input, sound); err != nil {
		return fmt.Errorf("%s: %w", input, err)
	}
	job.Title = filepath.Base(input)
	job.Options.Sounds = engine.NewSounds(func(warning string) { c.running.tell(cmd, warning) })
	job.Options.Sounds.Add(jobFiles, patch.StretchSource.Of(job.Patch), sound)
	return c.running.render(cmd, job)
}

// fit returns the job's patch with a recording as its source, and the
// recording's rate, channels and stretched length where none were asked for.
func (c *stretchCall) fit(ctx context.Context, job render.Job, input string, sound *soundfile.Sound) (*patch.Patch, error) {
	path, err := sourcePath(input)
	if err != nil {
		return nil, err
	}
	p := job.Patch
	settings := []patch.Setting{patch.StretchSource.SetString(path)}
	if !p.IsSet(patch.OutputRate.Param) {
		rate := max(patch.OutputRate.Min, min(float64(sound.Rate), patch.OutputRate.Max))
		settings = append(settings, patch.OutputRate.SetNumber(rate))
	}
	if patch.OutputChannels.IsAuto(p) && p.Same(patch.Default(), patch.OutputLayout.Param) {
		channels := min(len(sound.Channels), granular.MaxChannels)
		settings = append(settings, patch.OutputChannels.SetNumber(float64(channels)))
	}
	if p, err = p.With(settings...); err != nil || c.hasDuration() {
		return p, err
	}
	seconds, err := stretch.Seconds(ctx, p, sound, job.Options.Config)
	if errors.Is(err, stretch.ErrEndless) {
		err = callError{fmt.Errorf("%w; say how much of it you want with --duration", err)}
	}
	if err != nil {
		return nil, err
	}
	return p.With(patch.SetDuration(max(seconds, 0.001)))
}

// sourcePath returns the name by which the result's patch knows a recording.
func sourcePath(input string) (string, error) {
	if input != "-" {
		return jobFiles.Abs(input)
	}
	if _, err := os.Stat("/dev/stdin"); err == nil {
		return "/dev/stdin", nil
	}
	return os.DevNull, nil
}
