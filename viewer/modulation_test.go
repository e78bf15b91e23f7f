package viewer

import (
	"image"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A toyModulator is a studio whose Tick can be modulated.
type toyModulator struct {
	*toyStudio
	tick viewmodel.Modulation
}

func (m *toyModulator) Modulation(string) viewmodel.Modulation { return m.tick }

func (m *toyModulator) Modulate(key string, modulation viewmodel.Modulation, low, high float64) error {
	m.tick, m.tick.Waves = modulation, []string{"sine", "triangle", "saw"}
	return m.SetRange(key, low, high)
}

func (m *toyModulator) SetRange(key string, low, high float64) error {
	m.values[key] = Value{Driven: true, Low: low, High: high, Number: low}
	return nil
}

func newModulator(t *testing.T) (*player, *toyModulator) {
	p, s := newStudio(t)
	m := &toyModulator{toyStudio: s}
	p.window = newWindow(m)
	p.idle()
	p.drag(widget.LeftButton, p.at("30 ms", -15, 0))
	return p, m
}

func TestAnLFOIsChosenAndItsRangeAndRateAreDragged(t *testing.T) {
	p, m := newModulator(t)
	p.click("LFO")
	before := m.values["grid.tick"]
	if m.tick.Kind != viewmodel.LFO || before.Low >= 30 || before.High <= 30 {
		t.Fatalf("an LFO around 30 is %+v, %+v", m.tick, before)
	}
	p.drag(widget.LeftButton, p.at("Tick", 215, below))
	moved := m.values["grid.tick"]
	if !moved.Driven || moved.Low <= before.Low || math.Abs(moved.High/moved.Low/(before.High/before.Low)-1) > 0.02 {
		t.Errorf("a press beside %g to %g gave %+v", before.Low, before.High, moved)
	}
	p.drag(widget.LeftButton, p.at("0.5 Hz", -60, 0), p.at("0.5 Hz", 300, 0))
	p.click("sine")
	p.click("saw")
	if m.tick.Hertz != lfoScale.Max || m.tick.Wave != 2 || m.values["grid.tick"].Low != moved.Low {
		t.Errorf("the LFO has become %+v, %+v", m.tick, m.values["grid.tick"])
	}
}

func TestARegionIsPickedOnTheGridWithoutPainting(t *testing.T) {
	p, m := newModulator(t)
	p.click("Region of the grid")
	m.calls = nil
	grid := &p.window.frame.Grid
	corner := grid.regionCells(2, 1).Min.Add(image.Pt(1, 1))
	p.drag(widget.LeftButton, p.cell(corner.X, corner.Y))
	p.told("end")
	if m.tick.Kind != viewmodel.Region || m.tick.Index != grid.Cols+2 {
		t.Errorf("the third region of the second row gave %+v", m.tick)
	}
}

func TestAControlWithNoEffectSaysWhy(t *testing.T) {
	p := newPlayer(t)
	p.toy.values["grid.k"] = Value{NoEffect: "the filter is off"}
	p.pointer = p.at("Speed", 2, 0)
	p.idle()
	p.sees("No effect now: the filter is off.", true)
}
