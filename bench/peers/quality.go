package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// excerptSeconds is how much of a recording is stretched.
const excerptSeconds = 2

var qualityFactors = []float64{2, 8, 50}

// A contender is a stretcher. Its command turns source into output; Paulstretch has none.
type contender struct {
	name    string
	command func(factor string) []string
}

// The places of two contenders, whose results are judged against each other.
const cleanColumn, rubberBandColumn = 0, 1

var contenders = []contender{
	{"`--clean`", ourStretch("--clean")},
	{"Rubber Band R3", func(factor string) []string {
		// --centre-focus is its best for the stereo image.
		return []string{"rubberband", "--fine", "--centre-focus", "--quiet", "--ignore-clipping", "--time", factor, source, output}
	}},
	{"`--smooth`", ourStretch("--smooth")},
	{"Paulstretch", nil},
	{"default", ourStretch()},
}

func ourStretch(flags ...string) func(factor string) []string {
	return func(factor string) []string {
		return append([]string{ourProgram, "stretch", source, "--factor", factor, "--format", "f32", "--workers", "1", "-o", output}, flags...)
	}
}

// A criterion is one measure of a stretch.
type criterion struct {
	name   string
	digits int
	of     func(source, result fidelity.Sound, factor float64) float64
	// suits says whether the measure means anything for a source, given the source's own value.
	suits func(own float64) bool
	// fault is how far a value lies from perfect. Faults within margin of each other are level.
	fault  func(value, own float64) float64
	margin float64
}

func distance(value, own float64) float64  { return math.Abs(value - own) }
func excess(value, own float64) float64    { return max(0, value-own) }
func shortfall(value, own float64) float64 { return max(0, own-value) }

var criteria = []criterion{
	{"% of energy at its partials", 0, func(s, r fidelity.Sound, _ float64) float64 { return fidelity.Purity(s, r) },
		func(own float64) bool { return own >= 75 }, shortfall, 1},
	{"peaks for one hit", 1, func(s, r fidelity.Sound, factor float64) float64 { return fidelity.MeasureHits(s, r, factor).Peaks },
		func(own float64) bool { return own > 0 }, excess, 0.1},
	{"a hit's rise in ms", 1, func(s, r fidelity.Sound, factor float64) float64 {
		if hits := fidelity.MeasureHits(s, r, factor); hits.Count > 0 {
			return hits.RiseMilliseconds
		}
		return math.NaN()
	}, func(own float64) bool { return own < math.Inf(1) }, excess, 0.5},
	{"periodicity", 2, func(_, r fidelity.Sound, _ float64) float64 { return fidelity.Periodicity(r) },
		func(own float64) bool { return own < 0.08 }, excess, 0.01},
	{"stereo correlation", 2, func(_, r fidelity.Sound, _ float64) float64 {
		if len(r.Channels) != 2 {
			return math.NaN()
		}
		return fidelity.Correlation(r)
	}, func(own float64) bool { return math.Abs(own) < 2 }, distance, 0.01},
	{"log-spectral distance in dB", 1, fidelity.SpectralDistance, func(float64) bool { return true }, excess, 0.1},
}

// A trial is one sound and what each contender made of it.
type trial struct {
	name  string
	sound fidelity.Sound
	rows  []qualityRow
}

type qualityRow struct {
	criterion
	own    float64
	values [][]float64 // by contender and factor
}

// compareQuality prints a table of every criterion that suits the made sounds and the given recordings.
func (o options) compareQuality(ctx context.Context, out io.Writer, recordings []string) error {
	if _, err := exec.LookPath("rubberband"); err != nil {
		return errors.New("rubberband is not installed")
	}
	trials, err := newTrials(ctx, recordings)
	if err != nil {
		return err
	}
	w, err := newWorkshop(ctx, o.dir, o.program)
	if err != nil {
		return err
	}
	defer w.remove()
	fmt.Fprintf(out, "Each cell is at factors of %s.\n\n| sound | measure (the source's own value) |", joined(qualityFactors, 0))
	for _, c := range contenders {
		fmt.Fprintf(out, " %s |", c.name)
	}
	fmt.Fprintf(out, " `--clean` loses at |\n|%s\n", strings.Repeat("---|", len(contenders)+3))
	var speeds []float64
	for _, t := range trials {
		cpuSeconds, err := w.try(ctx, &t)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		for _, r := range t.rows {
			r.print(out, t.name)
		}
		speeds = append(speeds, cpuSeconds[rubberBandColumn]/cpuSeconds[cleanColumn])
	}
	median, least, greatest := spread(len(speeds), func(i int) float64 { return speeds[i] })
	fmt.Fprintf(out, "\nBy CPU time, --clean is %.1f times (%.1f-%.1f) as fast as Rubber Band R3; the target is 3.\n", median, least, greatest)
	return nil
}

func newTrials(ctx context.Context, recordings []string) ([]trial, error) {
	trials := []trial{
		{name: "made chord", sound: fidelity.Chord(rate)}, {name: "made drum", sound: fidelity.Drum(rate)},
		{name: "both at once", sound: fidelity.Mix(rate)}, {name: "made noise", sound: fidelity.Noise(rate)},
	}
	for _, path := range recordings {
		sound, err := readSound(ctx, path)
		if err != nil {
			return nil, err
		}
		trials = append(trials, trial{name: filepath.Base(path), sound: sound.Excerpt(excerptSeconds)})
	}
	return trials, nil
}

// try fills a trial's rows, and returns the CPU time of each contender.
func (w *workspace) try(ctx context.Context, t *trial) (cpuSeconds []float64, err error) {
	if err := writeSound(w.path(source), t.sound); err != nil {
		return nil, err
	}
	for _, c := range criteria {
		if own := c.of(t.sound, t.sound, 1); c.suits(own) {
			t.rows = append(t.rows, qualityRow{c, own, make([][]float64, len(contenders))})
		}
	}
	cpuSeconds = make([]float64, len(contenders))
	for i, c := range contenders {
		for _, factor := range qualityFactors {
			result, used, err := w.stretch(ctx, c, t.sound, factor)
			if err != nil {
				return nil, err
			}
			cpuSeconds[i] += used.cpuSeconds
			// Rubber Band falls short of the largest factors. It is judged at the one that it reached.
			reached := float64(result.Frames()) / float64(t.sound.Frames())
			for _, r := range t.rows {
				r.values[i] = append(r.values[i], r.of(t.sound, result, reached))
			}
		}
	}
	return cpuSeconds, nil
}

func (w *workspace) stretch(ctx context.Context, c contender, sound fidelity.Sound, factor float64) (fidelity.Sound, usage, error) {
	if c.command == nil {
		return paulstretch(sound, factor), usage{}, nil
	}
	used, err := w.run(ctx, c.command(strconv.FormatFloat(factor, 'g', -1, 64)), 1)
	if err != nil {
		return fidelity.Sound{}, used, err
	}
	result, err := readSound(ctx, w.path(output))
	return result, used, errors.Join(err, os.Remove(w.path(output)))
}

// losses returns the factors at which --clean is behind Rubber Band.
func (r qualityRow) losses() (factors []float64) {
	for i, factor := range qualityFactors {
		if !(r.fault(r.values[cleanColumn][i], r.own) <= r.fault(r.values[rubberBandColumn][i], r.own)+r.margin) {
			factors = append(factors, factor)
		}
	}
	return factors
}

func (r qualityRow) print(out io.Writer, sound string) {
	cells := []string{sound, fmt.Sprintf("%s (%.*f)", r.name, r.digits, r.own)}
	for _, values := range r.values {
		cells = append(cells, joined(values, r.digits))
	}
	fmt.Fprintf(out, "| %s |\n", strings.Join(slices.Concat(cells, []string{joined(r.losses(), 0)}), " | "))
}

func joined(values []float64, digits int) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = strconv.FormatFloat(value, 'f', digits, 64)
		if math.IsInf(value, 1) {
			words[i] = "lost"
		}
	}
	return strings.Join(words, ", ")
}

func readSound(ctx context.Context, path string) (fidelity.Sound, error) {
	sound, err := soundfile.ReadContext(ctx, disk.Files, path)
	if err != nil {
		return fidelity.Sound{}, err
	}
	return fidelity.Sound{Channels: sound.Channels, Rate: float64(sound.Rate)}, nil
}

func writeSound(path string, sound fidelity.Sound) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	writer, err := soundfile.NewWAV(file, soundfile.Spec{Rate: int(sound.Rate), Channels: len(sound.Channels), Format: soundfile.F32, Frames: int64(sound.Frames())})
	if err == nil {
		err = errors.Join(writer.Write(sound.Channels), writer.Close())
	}
	return errors.Join(err, file.Close())
}
