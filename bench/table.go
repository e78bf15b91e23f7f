package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// titles say what each axis shows.
var titles = map[Axis]string{
	Strong: "Strong scaling", Weak: "Weak scaling", Sizes: "Grid sizes", Kernels: "Kernels",
	Rules: "Rules", Mappings: "Mappings", Cuts: "Ways to cut the grid", Live: "Largest live grid",
}

// groups returns the results of each axis.
func (r *Report) groups() (groups [][]Result) {
	for i, result := range r.Results {
		if i == 0 || result.Axis != r.Results[i-1].Axis {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], result)
	}
	return groups
}

func (r *Report) machine() string {
	return fmt.Sprintf("%s, %s, %s; median and range of %s", r.Processor, counted(r.Cores, "core"), r.System, counted(r.Repeats, "repeat"))
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

func (r Result) size() string { return fmt.Sprintf("%dx%d", r.Width, r.Height) }

// label is what sets a result apart on its axis.
func (r Result) label() string {
	switch r.Axis {
	case Kernels:
		return r.Kernel
	case Rules:
		return r.Rule + ", " + counted(r.States, "state")
	case Mappings:
		return r.Mapping + ", " + counted(r.Regions, "region")
	case Cuts:
		return r.Cut
	}
	workers := counted(r.Workers, "worker")
	if r.WorkersUsed < r.Workers {
		workers = fmt.Sprintf("%d of %s", r.WorkersUsed, workers)
	}
	return r.size() + ", " + workers
}

// constants is what a result shares with the others on its axis.
func (r Result) constants() string {
	switch r.Axis {
	case Kernels:
		return r.size() + ", " + counted(r.Workers, "worker")
	case Rules, Mappings, Cuts:
		return r.size() + ", " + counted(r.Workers, "worker") + ", " + r.Kernel
	}
	return r.Kernel
}

// figure writes about three digits, without an exponent.
func figure(value float64) string {
	decimals := 0
	for bound := 99.95; value < bound && decimals < 2; bound /= 10 {
		decimals++
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

// WriteTable writes the report for a terminal.
func (r *Report) WriteTable(w io.Writer) error {
	const row = "%-30s %9s %13s %9s %11s %8s %10s\n"
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n"+row, r.machine(), "", "Gcells/s", "range", "speed-up", "efficiency", "of copy", "real time")
	for _, group := range r.groups() {
		fmt.Fprintf(&text, "%s (%s)\n", titles[group[0].Axis], group[0].constants())
		for _, result := range group {
			rate, efficiency := result.CellsPerSecond, "-"
			if result.Efficiency > 0 {
				efficiency = fmt.Sprintf("%.0f%%", 100*result.Efficiency)
			}
			fmt.Fprintf(&text, row, "  "+result.label(), figure(rate.Median/1e9), figure(rate.Min/1e9)+"-"+figure(rate.Max/1e9),
				figure(result.Speedup)+"x", efficiency, fmt.Sprintf("%.0f%%", 100*result.OfCopy), figure(result.RealTime)+"x")
		}
	}
	fmt.Fprintf(&text, "\nReal time is at a tick of %g ms, for the automaton and its regions without the sound.\n", 1000*r.TickSeconds)
	_, err := io.WriteString(w, text.String()+strings.Join(r.Notes, "\n")+"\n")
	return err
}

// WriteCSV writes a header and one row for each result.
func (r *Report) WriteCSV(w io.Writer) error {
	rows := [][]string{strings.Fields(`axis width height regions states rule mapping kernel cut workers workers_used cores ticks checksum
		cells_per_second cells_per_second_min cells_per_second_max speedup efficiency ratio_to_copy times_real_time`)}
	whole := strconv.Itoa
	for _, result := range r.Results {
		row := []string{
			string(result.Axis), whole(result.Width), whole(result.Height), whole(result.Regions), whole(result.States),
			result.Rule, result.Mapping, result.Kernel, result.Cut, whole(result.Workers), whole(result.WorkersUsed), whole(r.Cores),
			whole(result.Ticks), strconv.FormatUint(uint64(result.Checksum), 10),
		}
		rate := result.CellsPerSecond
		for _, value := range []float64{rate.Median, rate.Min, rate.Max, result.Speedup, result.Efficiency, result.OfCopy, result.RealTime} {
			if row = append(row, ""); value != 0 {
				row[len(row)-1] = strconv.FormatFloat(value, 'g', 6, 64)
			}
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
