package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/analysis/export"
	"github.com/chaosynth/chaosynth/internal/analysis/pursuit"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

const (
	mostTemplates = 1000
	mostGrains    = 2_000_000
	largeSamples  = 1 << 22
	// templateRate is the rate at which tracks and grains are rendered to be analysed again.
	templateRate = 48000
)

// analyzeJob is one call of analyze.
type analyzeJob struct {
	runFlags
	settings  analysis.Settings
	dir       string
	format    string
	templates int
	grains    bool
	goal      pursuit.Goal
}

func analyzeCommand() *cobra.Command {
	job := analyzeJob{settings: analysis.DefaultSettings()}
	cmd := &cobra.Command{
		Use:     "analyze IN -o DIR",
		Aliases: []string{"analyse"},
		Short:   "Take a recording apart into sines, transients and background",
		Long: `Take a recording apart into sines, transients and background.

IN is a sound file, a template, or - for standard input. DIR gets sines.wav,
transients.wav, background.wav, the templates, and patches that play them:
scene.toml puts them together again, and flock.toml lets the automaton conduct
one of them. What you have edited or rendered there is never overwritten.`,
		Example: `  chaosynth analyze robin.ogg -o robin/
  chaosynth play robin/scene.toml
  chaosynth play robin/flock.toml
  chaosynth analyze robin.ogg --from 1.3s --to 1.6s --low 6000 --high 9000 -o chirp/
  chaosynth analyze water.wav --to 5s --grains -o water/`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := job.run(cmd, args[0])
			if _, ok := errors.AsType[analysis.SettingError](err); ok {
				return callError{err}
			}
			return err
		},
	}
	flags, s := cmd.Flags(), &job.settings
	flags.SortFlags = false
	flags.StringVarP(&job.dir, "output", "o", "", "the folder `DIR`, which is made if need be")
	for _, setting := range s.Table() {
		switch {
		case setting.Count != nil:
			flags.IntVar(setting.Count, setting.Name, *setting.Count, setting.Usage)
		case setting.Time != nil:
			usual := *setting.Time
			flags.Var(newDurationFlag(setting.Time, max(usual, 0)), setting.Name, setting.Usage) // the usage words an automatic default
			*setting.Time = usual
		case setting.Unit == "Hz":
			flags.Var((*hertzFlag)(setting.Number), setting.Name, setting.Usage)
		default:
			flags.Float64Var(setting.Number, setting.Name, *setting.Number, setting.Usage)
		}
	}
	flags.BoolVar(&s.Group, "group", s.Group, "join related tracks into events; --group=false keeps them apart")
	flags.IntVar(&job.templates, "templates", 100, "give the `N` strongest events and transients a file each")
	flags.BoolVar(&job.grains, "grains", false, "also find Gabor grains by matching pursuit, for grains.toml and cloud.toml")
	flags.Float64Var(&job.goal.Decibels, "grains-depth", 20, "pursue until what is left is `DB` below the sound")
	flags.IntVar(&job.goal.Grains, "grains-limit", 200_000, "or until there are `N` grains")
	flags.Uint64Var(&s.Seed, "seed", s.Seed, "the `N` from which the background's holes are filled")
	flags.StringVar(&job.format, "format", "f32", "write the three parts as `NAME`: s16, s24 or f32; only f32 keeps what passes full scale")
	job.register(cmd)
	_ = flags.MarkHidden("kernel") // taken as by every command, but the analysis has no vector code
	return cmd
}

// hertzFlag is a frequency, with or without its unit.
type hertzFlag float64

func (f *hertzFlag) String() string { return strconv.FormatFloat(float64(*f), 'g', -1, 64) }
func (f *hertzFlag) Type() string   { return "HZ" }

func (f *hertzFlag) Set(text string) error {
	digits := strings.TrimSuffix(strings.ToLower(strings.ReplaceAll(text, " ", "")), "hz")
	if thousands, ok := strings.CutSuffix(digits, "k"); ok {
		digits = thousands + "e3"
	}
	hertz, err := strconv.ParseFloat(digits, 64)
	if *f = hertzFlag(hertz); err != nil {
		return errors.New("it takes a frequency, as in 440 or 2kHz")
	}
	return nil
}

func (j *analyzeJob) check(cmd *cobra.Command) error {
	switch changed := cmd.Flags().Changed; {
	case changed("to") && j.settings.To == 0, changed("high") && j.settings.High == 0:
		return callError{errors.New("the rectangle is empty: it ends at 0")}
	case j.dir == "" || j.dir == "-":
		return callError{errors.New("name the folder with -o DIR")}
	case j.templates < 1 || j.templates > mostTemplates:
		return callError{fmt.Errorf("--templates: %d is not allowed; it takes 1 to %d", j.templates, mostTemplates)}
	case !(j.goal.Decibels >= 1 && j.goal.Decibels <= 100):
		return callError{fmt.Errorf("--grains-depth: %v is not allowed; it takes 1 to 100", j.goal.Decibels)}
	case j.goal.Grains < 1 || j.goal.Grains > mostGrains:
		return callError{fmt.Errorf("--grains-limit: %d is not allowed; it takes 1 to %d", j.goal.Grains, mostGrains)}
	}
	return j.settings.Check()
}

func (j *analyzeJob) run(cmd *cobra.Command, path string) error {
	if err := j.check(cmd); err != nil {
		return err
	}
	format, err := soundfile.ParseFormat(j.format)
	if err != nil {
		return callError{fmt.Errorf("--format: %w", err)}
	}
	if _, err := j.options(cmd); err != nil {
		return err
	}
	j.settings.Workers = cmp.Or(j.workers, runtime.GOMAXPROCS(0))
	ctx, began := cmd.Context(), time.Now()
	sound, err := j.read(cmd, path)
	if errors.Is(err, soundfile.ErrLongExcerpt) && !template.IsTOML(path) {
		return fmt.Errorf("%w; choose a part with --from and --to", err)
	} else if err != nil {
		return err
	}
	j.tell(cmd, sound.Warnings...)
	if sound.Frames()*len(sound.Channels) > largeSamples {
		// The heap is nearly all samples, which cost nothing to scan, and need not grow to twice their size.
		defer debug.SetGCPercent(debug.SetGCPercent(10))
	}

	made := export.Export{Title: filepath.Base(path), Most: j.templates, Format: format}
	bar := j.newProgress("analysing")
	made.Parts, err = analysis.Analyze(ctx, sound, j.settings, bar.setShare)
	if bar.clear(); err == nil && (j.grains || cmd.Flags().Changed("grains-depth") || cmd.Flags().Changed("grains-limit")) {
		made.Grains, err = j.pursue(cmd, sound, made.Parts)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	written, err := made.Write(ctx, j.dir, files.Opened(jobFiles)...)
	if err != nil {
		return err
	}
	if written.Spared != "" {
		j.tell(cmd, written.Spared+" may be your own work, so it and its templates are kept; the new templates are in "+written.Templates)
	}
	if written.SparedPart != "" {
		j.tell(cmd, written.SparedPart+" may be your own work, so the earlier parts are kept; the new ones are "+strings.Join(written.Parts, ", "))
	}
	j.tell(cmd,
		fmt.Sprintf("found %s and %s with a window of %.3g ms, in %.2f s",
			withNoun(len(made.Parts.Events), "event"), withNoun(len(made.Parts.Hits), "transient"), 1000*float64(made.Parts.Window)/float64(sound.Rate), time.Since(began).Seconds()),
		"wrote the three parts, their templates, and patches to play: "+strings.Join(written.Patches, ", "))
	return nil
}

// read returns the sound to analyse. Of a file too long to hold, that is the rectangle's time alone.
func (j *analyzeJob) read(cmd *cobra.Command, path string) (*soundfile.Sound, error) {
	if template.IsTOML(path) {
		t, err := template.Read(jobFiles, path)
		if err != nil {
			return nil, err
		}
		if err := t.CheckExcerpt(templateRate); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return t.Render(templateRate), nil
	}
	s := &j.settings
	sound, isPart, err := soundfile.ReadExcerpt(cmd.Context(), jobFiles, path, s.From, s.To)
	if isPart {
		j.tell(cmd, fmt.Sprintf("the file is too long to hold, so the parts hold only the time that you chose, and their times count from %v", s.From))
		s.From, s.To = 0, 0
	}
	return sound, err
}

func withNoun(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

func (j *analyzeJob) pursue(cmd *cobra.Command, sound *soundfile.Sound, parts *analysis.Result) (*template.Template, error) {
	bar := j.newProgress("pursuing")
	found, err := pursuit.Decompose(cmd.Context(), analysis.Inside(sound, j.settings.Rectangle), sound.Rate, j.goal, bar.setShare)
	if bar.clear(); err != nil {
		return nil, err
	}
	found.Grains.Onset = parts.Texture.Onset
	j.tell(cmd, fmt.Sprintf("%d grains come within %.1f dB of the sound", len(found.Grains.Grains), found.Decibels))
	return found.Grains, nil
}

// setShare is set for work that is counted from 0 to 1.
func (p *progress) setShare(done float64) {
	const steps = 1000
	p.set(int64(done*steps), steps)
}
