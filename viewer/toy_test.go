package viewer

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A toy is an instrument that shows moving rings, makes no sound and writes
// down what it is told.
type toy struct {
	frame    Frame
	sections []Section
	values   map[string]Value
	files    map[string]bool
	calls    []string
	strokes  []Stroke
	want     Viewport
}

func newToy() *toy {
	t := &toy{files: map[string]bool{"taken": true}, values: map[string]Value{}}
	t.frame = Frame{
		Grid: Grid{Size: image.Pt(120, 120), States: 40, Cols: 5, Rows: 5},
		Name: "spirals", Description: "Slow spirals that bubble through five octaves, like water in a cave.",
		RateHz: 48000, Peaks: []float32{0.3, 0.2}, AutoReseedKey: "grid.revive", Load: 0.07,
	}
	t.frame.Partials = make([]Partial, 25)
	t.sections = []Section{
		{Name: "grid", Label: "Grid", Parameters: []Parameter{
			{Key: "grid.rule", Label: "Rule", Kind: Choice, Choices: []string{"chaos", "hodgepodge"}},
			{Key: "grid.k", Label: "Speed", Help: "How fast a cell burns.", Default: "8", Max: 100, Whole: true},
			{Key: "grid.tick", Label: "Tick", Unit: "ms", Min: 1, Max: 1000, Log: true, Drivable: true},
			{Key: "grid.revive", Label: "Revive", Kind: Switch},
			{Key: "grid.clear", Label: "Clear", Kind: Button},
			{Key: "grid.init", Label: "Start from", Kind: Text, Advanced: true},
		}},
		{Name: "particles", Label: "Particles", Optional: true, On: true, Parameters: []Parameter{
			{Key: "particles.mapping", Label: "Mapping", Kind: Choice, Choices: []string{"mean", "mode", "probe", "histogram", "another"}},
			{Key: "particles.frequencies", Label: "Frequencies", Unit: "Hz", Kind: Curve, Min: 20, Max: 20000, Log: true},
			{Key: "particles.pan", Label: "Pan", Min: -1, Max: 1, Drivable: true},
		}},
	}
	for layer := range 6 {
		section := Section{Name: fmt.Sprint("layer", layer), Label: fmt.Sprint("Layer ", layer), Optional: true}
		for i := range 24 {
			section.Parameters = append(section.Parameters, Parameter{
				Key: fmt.Sprintf("layer%d.p%d", layer, i), Label: fmt.Sprint("Amount ", i), Max: 1, Advanced: i > 8,
			})
		}
		t.sections = append(t.sections, section)
	}
	t.values["grid.k"] = Value{Number: 8, Text: "8", IsDefault: true}
	t.values["grid.tick"] = Value{Number: 30, Text: `"30ms"`}
	t.values["particles.frequencies"] = Value{Points: slices.Repeat([]float64{440}, 40)}
	t.values["particles.pan"] = Value{Driven: true, Low: -0.5, High: 0.5, Text: "{ min = -0.5, max = 0.5 }", Recent: []float64{-0.2, 0.4, 0.1}}
	return t
}

func (t *toy) Observe(want Viewport, frame *Frame) {
	t.want = want
	grid := &t.frame.Grid
	grid.Covers = image.Rectangle{Max: grid.Size}
	if !want.Cells.Empty() {
		grid.Covers = grid.Covers.Intersect(want.Cells)
	}
	if !t.frame.Paused {
		grid.Tick++
	}
	grid.Pixels = image.Pt(min(grid.Covers.Dx(), want.Pixels.X), min(grid.Covers.Dy(), want.Pixels.Y))
	grid.Picture = grid.Picture[:0]
	for i := range grid.Pixels.X * grid.Pixels.Y {
		x := grid.Covers.Min.X + i%grid.Pixels.X*grid.Covers.Dx()/grid.Pixels.X - grid.Size.X/2
		y := grid.Covers.Min.Y + i/grid.Pixels.X*grid.Covers.Dy()/grid.Pixels.Y - grid.Size.Y/2
		grid.Picture = append(grid.Picture, uint8((max(x, -x, y, -y)*3+int(grid.Tick))%grid.States))
	}
	t.frame.Samples = make([]float32, 50)
	for i := range t.frame.Partials {
		p := &t.frame.Partials[i]
		p.FrequencyHz, p.Amplitude = 110*math.Exp2(float64(i)/5+0.3*math.Sin(float64(grid.Tick+9*int64(i))/20)), 0.03
	}
	*frame = t.frame
	t.frame.Notices, t.frame.Failures = nil, nil
}

// note writes a call down and counts it as a change to the patch.
func (t *toy) note(words ...any) error {
	t.calls = append(t.calls, strings.TrimSpace(fmt.Sprintln(words...)))
	t.frame.Revision++
	return nil
}

func (t *toy) Sections() []Section { return t.sections }

func (t *toy) Value(key string, value *Value) {
	*value = t.values[key]
	value.Points, value.Weights = slices.Clone(value.Points), slices.Clone(value.Weights)
}

func (t *toy) SetNumber(key string, number float64) error {
	t.values[key] = Value{Number: number, Text: strconv.FormatFloat(number, 'g', -1, 64)}
	return t.note("number", key, number)
}

func (t *toy) SetText(key, text string) error {
	if text == "wrong" {
		return errors.New(key + " takes a number")
	}
	return t.note("text", key, text)
}

func (t *toy) SetCurve(key string, points []float64) error {
	t.values[key] = Value{Points: slices.Clone(points)}
	return t.note("curve", key)
}

func (t *toy) SetDistribution(key string, low, high float64, weights []float64) error {
	t.values[key] = Value{Driven: true, Low: low, High: high, Weights: slices.Clone(weights), Text: fmt.Sprint(low, high, weights)}
	return t.note("distribution", key)
}

func (t *toy) SetSection(name string, on bool) error {
	t.sections[slices.IndexFunc(t.sections, func(s Section) bool { return s.Name == name })].On = on
	return t.note("section", name, on)
}

func (t *toy) LoadPreset(name string) error {
	if name == "broken" {
		return errors.New("its sound file is missing")
	}
	t.frame.Name = name
	return t.note("preset", name)
}

func (t *toy) Save(name string, overwrite bool) error {
	if t.files[name] && !overwrite {
		return fmt.Errorf("%s: %w", name, fs.ErrExist)
	}
	return t.note("save", name, overwrite)
}

func (t *toy) Presets() []Preset {
	return []Preset{{"spirals", t.frame.Description}, {"glass", "High and thin."}, {"broken", "It does not load."}, {"tide", "Low and slow."}}
}

func (t *toy) Reset(key string) error           { return t.note("reset", key) }
func (t *toy) Press(key string) error           { return t.note("press", key) }
func (t *toy) Open(path string) error           { return t.note("open", path) }
func (t *toy) Do(command Command) error         { return t.note("do", command) }
func (t *toy) SaveScreenshot(image.Image) error { return t.note("screenshot") }
func (t *toy) EndGesture()                      { t.calls = append(t.calls, "end") }
func (t *toy) Paint(stroke Stroke)              { t.strokes = append(t.strokes, stroke) }
func (t *toy) Mute(partial int, on bool)        { t.frame.Partials[partial].Muted = on }
func (t *toy) Solo(partial int, on bool)        { t.frame.Partials[partial].Solo = on }
