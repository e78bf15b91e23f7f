package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// warmUpShare is the part of the work that an untimed first run does, which
// brings the programs and their libraries into memory.
const warmUpShare = 0.02

// A row is one figure with its target.
type row struct {
	name, title string
	ours        side
	theirs      side // without a command if the figure is ours alone
	figure      figure
	target      float64 // 0 for a yardstick
	sameBytes   bool    // both sides must write the same file
}

// A figure is what a row makes of one run of each side.
type figure struct {
	unit      string
	isCeiling bool // the target is the most, not the least
	of        func(ours, theirs usage) float64
}

var (
	speedRatio  = figure{unit: "x", of: func(ours, theirs usage) float64 { return ours.rate / theirs.rate }}
	realTime    = figure{unit: "x real time", of: func(ours, _ usage) float64 { return ours.sound / ours.seconds }}
	peakMemory  = figure{unit: " MB", isCeiling: true, of: func(ours, _ usage) float64 { return ours.peakMB }}
	memoryRatio = figure{unit: "x", isCeiling: true, of: func(ours, theirs usage) float64 { return ours.peakMB / theirs.peakMB }}
)

func (r row) sides() []side {
	if r.theirs.command == nil {
		return []side{r.ours}
	}
	return []side{r.ours, r.theirs}
}

// obstacle says why the row cannot run on this machine, or is "".
func (r row) obstacle() string {
	if r.figure.isCeiling && !knowsPeakMemory {
		return "this system does not tell a process's peak memory"
	}
	for _, s := range r.sides() {
		for _, program := range s.needs {
			if _, err := exec.LookPath(program); err != nil {
				return program + " is not installed"
			}
		}
		if _, err := s.kernel.Resolve(); err != nil {
			return err.Error()
		}
		if cores := runtime.GOMAXPROCS(0); s.threads > cores {
			return fmt.Sprintf("it needs %d cores, and there is %d", s.threads, cores)
		}
	}
	return ""
}

// A side is one command and the work that it does.
type side struct {
	label   string
	command []string // run in the workshop; ourProgram stands for Chaosynth
	threads int
	kernel  simd.Kernel
	needs   []string // programs on PATH
	// prepare, unless nil, writes the command's inputs. It is not timed.
	prepare func(context.Context, *workspace) error

	work  float64 // in a unit that both sides share
	sound float64 // the seconds that the output must have; 0 if it writes none
	// timesItself says that the command prints its rate, in 10^9 units a second.
	timesItself bool
}

// outcome is the runs of a row.
type outcome struct {
	row
	runs [2][]usage // ours, theirs
}

// compare runs the sides in turn. Which goes first alternates, so that neither
// always finds the caches as the other left them.
func (w *workspace) compare(ctx context.Context, r, warmUp row, repeats int) (outcome, error) {
	result, sides := outcome{row: r}, r.sides()
	for i, s := range warmUp.sides() {
		if err := w.ready(ctx, s); err != nil {
			return result, err
		}
		if _, err := w.time(ctx, s); err != nil {
			return result, err
		}
		if err := w.ready(ctx, sides[i]); err != nil {
			return result, err
		}
	}
	for repeat := range repeats {
		for turn := range sides {
			i := (turn + repeat) % len(sides)
			used, err := w.time(ctx, sides[i])
			if err != nil {
				return result, err
			}
			result.runs[i] = append(result.runs[i], used)
		}
		if r.sameBytes && result.runs[0][repeat].checksum != result.runs[1][repeat].checksum {
			return result, errors.New("the two sides wrote different bytes")
		}
	}
	return result, nil
}

// spread returns the median, least and greatest of some values.
func spread(count int, value func(i int) float64) (median, least, greatest float64) {
	values := make([]float64, count)
	for i := range values {
		values[i] = value(i)
	}
	slices.Sort(values)
	return (values[(count-1)/2] + values[count/2]) / 2, values[0], values[count-1]
}

// figures reckons each repeat on its own, since neighbouring runs share the machine's mood.
func (o outcome) figures() (median, least, greatest float64) {
	return spread(len(o.runs[0]), func(i int) float64 {
		var theirs usage
		if o.runs[1] != nil {
			theirs = o.runs[1][i]
		}
		return o.figure.of(o.runs[0][i], theirs)
	})
}

func (o outcome) verdict(judged bool) string {
	median, _, _ := o.figures()
	bound, met := "at least", median >= o.target
	if o.figure.isCeiling {
		bound, met = "at most", median <= o.target
	}
	target := fmt.Sprintf("target %s %g: ", bound, o.target)
	switch {
	case o.target == 0:
		return "no target"
	case !judged:
		return target + "not judged at this scale"
	case met:
		return target + "met"
	}
	return target + "MISSED"
}

func (o outcome) print(out io.Writer, judged bool) {
	median, least, greatest := o.figures()
	measured := fmt.Sprintf("%.2f%s (%.2f-%.2f)", median, o.figure.unit, least, greatest)
	fmt.Fprintf(out, "%-16s %-36s %s\n    %s\n", o.name, measured, o.verdict(judged), o.title)
	for i, s := range o.sides() {
		typical := func(of func(usage) float64) float64 {
			median, _, _ := spread(len(o.runs[i]), func(run int) float64 { return of(o.runs[i][run]) })
			return median
		}
		facts := []string{
			fmt.Sprintf("%.3f s", typical(func(u usage) float64 { return u.seconds })),
			fmt.Sprintf("%.2f s of CPU", typical(func(u usage) float64 { return u.cpuSeconds })),
		}
		if knowsPeakMemory {
			facts = append(facts, fmt.Sprintf("%.0f MB", typical(func(u usage) float64 { return u.peakMB })))
		}
		if s.timesItself {
			facts = append(facts, fmt.Sprintf("%.3f s by its own clock, which counts", s.work/typical(func(u usage) float64 { return u.rate })))
		}
		fmt.Fprintf(out, "    %-28s %s\n", s.label, strings.Join(facts, ", "))
	}
}
