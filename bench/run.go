package bench

import (
	"context"
	"fmt"
	"image"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"

	"github.com/chaosynth/chaosynth/chaos"
)

// reportVersion is that of the JSON and CSV forms.
const reportVersion = 1

// Report is the outcome of a run.
type Report struct {
	Version     int      `json:"version"`
	Processor   string   `json:"processor"` // its name, where the system tells it
	System      string   `json:"system"`    // such as "linux/amd64"
	Cores       int      `json:"cores"`     // that this process may use
	Repeats     int      `json:"repeats"`
	TickSeconds float64  `json:"tick_seconds"`
	Results     []Result `json:"results"`
	Notes       []string `json:"notes"` // sentences on how to read the results
}

// Result is one configuration and its speed.
type Result struct {
	Axis        Axis   `json:"axis"`
	Width       int    `json:"width"`
	Height      int    `json:"height"`
	Regions     int    `json:"regions"`
	States      int    `json:"states"`
	Rule        string `json:"rule"`
	Mapping     string `json:"mapping"`
	Kernel      string `json:"kernel"`
	Cut         string `json:"cut"`
	Workers     int    `json:"workers"`
	WorkersUsed int    `json:"workers_used"` // fewer on a small grid
	Ticks       int    `json:"ticks"`        // in a repeat
	Checksum    uint32 `json:"checksum"`     // CRC-32 of the last grid

	CellsPerSecond Range `json:"cells_per_second"`
	// Speedup is over the axis's first result or, on the Sizes axis, over one worker at this size.
	Speedup float64 `json:"speedup"`
	// Efficiency is Speedup for each worker, and 0 on an axis that keeps their number.
	Efficiency float64 `json:"efficiency,omitzero"`
	// OfCopy is the speed as a share of a memory copy's, on as many workers.
	OfCopy float64 `json:"ratio_to_copy"`
	// RealTime is how many times as fast as the clock the ticks are made.
	RealTime float64 `json:"times_real_time"`
}

// Range is the repeats of one measurement.
type Range struct {
	Median float64 `json:"median"`
	Min    float64 `json:"min"`
	Max    float64 `json:"max"`
}

// Run measures a plan. It fails if any configuration ends with the wrong cells.
// It holds one grid at a time, of two bytes a cell.
func Run(ctx context.Context, plan Plan) (*Report, error) {
	if err := plan.Check(); err != nil {
		return nil, err
	}
	m := &meter{Plan: plan.filled(), references: map[world]reference{}, copies: map[[2]int]float64{}}
	report := &Report{
		Version: reportVersion, Processor: processorName(), System: runtime.GOOS + "/" + runtime.GOARCH,
		Cores: runtime.GOMAXPROCS(0), Repeats: m.Repeats, TickSeconds: m.Tick.Seconds(),
	}
	var planned []series
	count, searches := 0, slices.Contains(m.Axes, Live)
	for _, axis := range allAxes {
		if slices.Contains(m.Axes, axis) {
			planned = append(planned, m.series(axis)...)
		}
	}
	for _, s := range planned {
		count += len(s.setups)
	}
	for _, s := range planned {
		first := len(report.Results)
		for _, setup := range s.setups {
			if m.Progress != nil {
				m.Progress(len(report.Results), count)
			}
			r, err := m.measure(ctx, setup)
			if err != nil {
				return nil, err
			}
			report.Results = append(report.Results, r)
		}
		relate(report.Results[first:], s.axis)
	}
	if searches {
		r, err := m.largestLive(ctx)
		if err != nil {
			return nil, err
		}
		report.Results = append(report.Results, r)
	}
	report.Notes = report.notes()
	return report, nil
}

// relate sets the results of a series beside its first.
func relate(results []Result, axis Axis) {
	for i := range results {
		r := &results[i]
		r.Axis, r.Speedup = axis, r.CellsPerSecond.Median/results[0].CellsPerSecond.Median
		if axis == Strong || axis == Weak || axis == Sizes {
			r.Efficiency = r.Speedup / float64(r.Workers)
		}
	}
}

// liveMargin is how much faster than the clock a live grid must be, which
// leaves a fifth of each tick for the sound and the window.
const liveMargin = 1.25

// largestSide is that of the largest square grid.
var largestSide = int(math.Sqrt(chaos.MaxCells))

// largestLive returns the largest size that it measured to keep up. Each round
// scales the side by the time to spare, until little is to be gained.
func (m *meter) largestLive(ctx context.Context) (best Result, _ error) {
	const enoughRounds, target = 4, 0.97
	s, side := m.usual(), 1000
	for round := 1; ; round++ {
		s.size = image.Pt(side, side)
		r, err := m.measure(ctx, s)
		if err != nil {
			return r, err
		}
		r.Axis, r.Speedup = Live, 1
		if r.RealTime >= liveMargin || side == chaos.MinSide {
			best = r
		}
		next := target * float64(side) * math.Sqrt(r.RealTime/liveMargin)
		side = int(min(max(next, chaos.MinSide), float64(largestSide)))
		if best.Width > 0 && (round >= enoughRounds || side <= best.Width*21/20) {
			return best, nil
		}
	}
}

func (r *Report) notes() []string {
	notes := []string{"Every configuration ended with the same cells as a run on one goroutine."}
	most, isShort := 0, false
	for _, result := range r.Results {
		most, isShort = max(most, result.Workers), isShort || result.WorkersUsed < result.Workers
		if result.Axis == Live {
			notes = append(notes, liveNote(result, r.TickSeconds))
		}
	}
	if isShort {
		notes = append(notes, "A small grid uses fewer workers than it is offered, since waking them would cost more than it saves.")
	}
	if most > r.Cores {
		notes = append(notes, fmt.Sprintf("The workers exceed the cores: results with more than %d show how a core is shared, not how the program scales.", r.Cores))
	}
	return notes
}

func liveNote(r Result, tickSeconds float64) string {
	if r.RealTime < liveMargin {
		return fmt.Sprintf("No grid plays live at a tick of %g ms.", 1000*tickSeconds)
	}
	note := fmt.Sprintf("The largest grid that plays live is about %dx%d, at a tick of %g ms with a fifth of the time to spare.", r.Width, r.Height, 1000*tickSeconds)
	if r.Width == largestSide {
		note += " No larger square grid is allowed."
	}
	return note
}

func processorName() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if name := regexp.MustCompile(`model name\s*: *(.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return runtime.GOARCH + " processor"
}
