package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestEveryAxisIsMeasuredAndWritten(t *testing.T) {
	tooMany := runtime.GOMAXPROCS(0) + 1
	report, err := Run(t.Context(), Plan{
		Grid: image.Pt(520, 510), Sizes: []image.Point{{3, 3}, {33, 21}}, Workers: []int{tooMany},
		Repeats: 2, Repeat: time.Microsecond, Tick: 100 * time.Microsecond,
	})
	if err != nil {
		t.Fatal(err)
	}
	if groups := report.groups(); len(groups) != len(allAxes) {
		t.Fatalf("%d axes were measured", len(groups))
	}
	for _, r := range report.Results {
		rate := r.CellsPerSecond
		realTime := rate.Median / float64(r.Width*r.Height) * 100e-6
		if !(0 < rate.Min && rate.Min <= rate.Median && rate.Median <= rate.Max && r.OfCopy > 0) || math.Abs(r.RealTime/realTime-1) > 1e-9 {
			t.Errorf("%+v", r)
		}
	}
	one, many := report.Results[0], report.Results[1]
	if want := many.CellsPerSecond.Median / one.CellsPerSecond.Median; many.Speedup != want || many.Efficiency != want/float64(tooMany) {
		t.Errorf("%+v beside %+v", many, one)
	}

	report.Processor = "<b>&"
	var table, rows, chart bytes.Buffer
	if err := errors.Join(report.WriteTable(&table), report.WriteCSV(&rows), report.WriteChart(&chart)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(table.String(), "workers exceed the cores") {
		t.Errorf("no word of too many workers in:\n%s", &table)
	}
	if records, err := csv.NewReader(&rows).ReadAll(); err != nil || len(records) != 1+len(report.Results) {
		t.Errorf("%d CSV records: %v", len(records), err)
	}
	var svg struct {
		Panels []struct{} `xml:"g"`
	}
	if err := xml.Unmarshal(chart.Bytes(), &svg); err != nil || len(svg.Panels) != len(allAxes)-1 || strings.Contains(chart.String(), "NaN") {
		t.Errorf("%d panels: %v", len(svg.Panels), err)
	}
}

func TestWrongCellsFailTheRun(t *testing.T) {
	plan := Plan{Grid: image.Pt(33, 21)}.filled()
	m := &meter{Plan: plan, references: map[world]reference{plan.usual().world: {ticks: 1, checksum: 1}}}
	if _, err := m.measure(t.Context(), plan.usual()); err == nil || !strings.Contains(err.Error(), "other cells") {
		t.Errorf("got %v", err)
	}
}

func TestWeakScalingKeepsCellsPerWorker(t *testing.T) {
	for _, s := range (Plan{Workers: []int{8, 2}}).filled().series(Weak)[0].setups {
		if s.cells() != s.workers*5000*625 {
			t.Errorf("%d workers have %v", s.workers, s.size)
		}
	}
}

func TestCancelledRunStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Plan{Grid: image.Pt(33, 21), Repeat: time.Minute}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
