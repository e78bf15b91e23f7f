package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/bench"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// benchFlags are the flags of bench.
type benchFlags struct {
	plan          bench.Plan
	axes, sizes   []string
	grid, chart   string
	asJSON, asCSV bool
	runFlags
}

func benchCommand() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure how the automaton scales on this machine",
		Long: `Measure how the automaton scales on this machine.

Each row is the median of some repeats after a warm-up, beside a plain memory
copy of the same size. The run fails if a configuration ends with other cells
than a single thread does. The largest default grid takes 512 MB. The axes:

  strong   more workers on one grid
  weak     more workers, each with as many cells
  size     one worker and all of them, on each of --sizes
  kernel   portable Go and each kind of vector code
  rule     both rules, at 40 and 256 states
  mapping  mean, mode, probe and histogram, and the mean of 1024 regions
  cut      the default, strips, tiles, and one subgrid per oscillator
  live     the largest grid that plays live`,
		Example: `  chaosynth bench
  chaosynth bench --axes strong,weak --workers 1,2,4 --chart scaling.svg
  chaosynth bench --axes size --sizes 33x21,1000 --csv > sizes.csv`,
		Args: cobra.NoArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.axes, "axes", nil, "measure only these `AXES` (default all)")
	flags.IntSliceVar(&f.plan.Workers, "workers", nil, "the `COUNTS` of threads to try beside 1 (default 2, 4, 8 ... all cores)")
	flags.StringVar(&f.grid, "grid", "5000x5000", "the `SIZE` of the grid, where an axis keeps one")
	flags.StringSliceVar(&f.sizes, "sizes", nil, "the `SIZES` of the size axis (default six from 33x21 to 16000x16000)")
	flags.StringVar(&f.kernel, "kernel", "auto", "vector code for the other axes: `NAME` is auto, go, avx2, avx512 or neon")
	flags.IntVar(&f.plan.Repeats, "repeats", 5, "time each configuration `N` times")
	flags.Var(newDurationFlag(&f.plan.Repeat, 20*time.Millisecond), "time", "about the `TIME` that a repeat takes one thread")
	flags.Var(newDurationFlag(&f.plan.Tick, 30*time.Millisecond), "tick", "the `TIME` of a tick, for what counts as real time")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON in place of the table")
	flags.BoolVar(&f.asCSV, "csv", false, "print CSV in place of the table")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	flags.StringVar(&f.chart, "chart", "", "also draw a chart in `FILE.svg`")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print only the results and errors")
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command, _ []string) (err error) {
	if err := f.complete(); err != nil {
		return callError{err}
	}
	var chart *outfile.File
	if f.chart != "" { // before the run, so that a wrong path costs no time
		if chart, err = outfile.Create(f.chart); err != nil {
			return err
		}
		defer chart.Discard()
	}
	bar := f.newProgress("measuring")
	f.plan.Progress = func(done, all int) { bar.set(int64(done), int64(all)) }
	report, err := bench.Run(cmd.Context(), f.plan)
	bar.clear()
	if err != nil {
		return err
	}
	if err := f.print(cmd, report); err != nil || chart == nil {
		return err
	}
	if err := report.WriteChart(chart); err != nil {
		return err
	}
	return chart.Commit()
}

// complete fills in the plan from the flags that are text, and checks it.
func (f *benchFlags) complete() (err error) {
	if f.plan.Repeats < 1 || f.plan.Repeat <= 0 || f.plan.Tick <= 0 {
		return errors.New("--repeats, --time and --tick must be above 0")
	}
	if f.chart != "" && !strings.EqualFold(filepath.Ext(f.chart), ".svg") {
		return fmt.Errorf("--chart: the chart is SVG, so %s must end in .svg", f.chart)
	}
	if f.plan.Kernel, err = simd.Parse(f.kernel); err != nil {
		return fmt.Errorf("--kernel: %w", err)
	}
	if f.plan.Grid, err = parseGridSize(f.grid); err != nil {
		return fmt.Errorf("--grid: %w", err)
	}
	for _, text := range f.sizes {
		size, err := parseGridSize(text)
		if err != nil {
			return fmt.Errorf("--sizes: %w", err)
		}
		f.plan.Sizes = append(f.plan.Sizes, size)
	}
	for _, axis := range f.axes {
		f.plan.Axes = append(f.plan.Axes, bench.Axis(strings.TrimSpace(axis)))
	}
	return f.plan.Check()
}

// parseGridSize reads "33x21", or "120" for a square.
func parseGridSize(text string) (image.Point, error) {
	across, down, isPair := strings.Cut(strings.ToLower(strings.TrimSpace(text)), "x")
	if !isPair {
		down = across
	}
	width, badWidth := strconv.Atoi(across)
	height, badHeight := strconv.Atoi(down)
	if cmp.Or(badWidth, badHeight) != nil || width < 1 || height < 1 {
		return image.Point{}, fmt.Errorf("%q is not a size; write 33x21, or 120 for a square", text)
	}
	return image.Pt(width, height), nil
}

func (f *benchFlags) print(cmd *cobra.Command, report *bench.Report) error {
	switch out := cmd.OutOrStdout(); {
	case f.asJSON:
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	case f.asCSV:
		f.tell(cmd, report.Notes...)
		return report.WriteCSV(out)
	default:
		return report.WriteTable(out)
	}
}
