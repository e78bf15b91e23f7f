package viewer

import (
	"image"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	distributionBars   = 32
	drawnValuesHeight  = 12
	distributionHeight = drawingHeight + drawnValuesHeight + rowHeight + 4
)

// A distribution is being drawn. Nothing is heard of it until it is changed.
type distribution struct {
	low, high float64
	weights   []float64
	source    string // the value's text when the two last agreed
}

// adopt starts from a value: its own weights, an even spread over a driver's
// range, or a bell around a constant.
func (d *distribution) adopt(value *Value, scale widget.Scale) {
	d.low, d.high, d.source = value.Low, value.High, value.Text
	switch {
	case len(value.Weights) > 0 && slices.Max(value.Weights) > 0:
		// A few weights are repeated, which draws finer and sounds the same.
		tallest, repeats := slices.Max(value.Weights), max(distributionBars/len(value.Weights), 1)
		d.weights = make([]float64, repeats*len(value.Weights))
		for i := range d.weights {
			d.weights[i] = value.Weights[i/repeats] / max(tallest, 1)
		}
	case value.Driven:
		d.flatten()
	default:
		d.low, d.high = rangeAround(value, scale)
		d.bell()
	}
}

func (d *distribution) flatten() { d.weights = slices.Repeat([]float64{1}, distributionBars) }

func (d *distribution) bell() {
	d.weights = make([]float64, distributionBars)
	for i := range d.weights {
		deviations := 5 * ((float64(i)+0.5)/distributionBars - 0.5)
		d.weights[i] = hundredths(math.Exp(-deviations * deviations / 2))
	}
}

// smooth blends each weight with its neighbours.
func (d *distribution) smooth() {
	before := slices.Clone(d.weights)
	for i := range before {
		d.weights[i] = hundredths((before[max(i-1, 0)] + 2*before[i] + before[min(i+1, len(before)-1)]) / 4)
	}
}

func hundredths(x float64) float64 { return math.Round(100*x) / 100 }

// showDistribution turns a slider's track into a range, and fills area with the
// weights across that range, the values lately drawn and some shapes.
func (c *control) showDistribution(w *window, track widget.Track, area image.Rectangle) {
	ui, d := &w.ui, &c.draft
	if d.source != c.value.Text { // undone, typed or reloaded
		d.adopt(&c.value, c.scale())
	}
	changed := c.showRange(ui, track)

	canvas.CutTop(&area, 2)
	bars := widget.Bars{
		ID: widget.ID{Kind: "weights", Name: c.Key}, Area: canvas.CutTop(&area, drawingHeight).Inset(4),
		Scale: widget.Scale{Max: 1}, Values: d.weights, Ink: theme.Pick(len(c.value.Weights) > 0, c.ink, theme.Quiet),
	}
	ui.Explain(bars.Area, "Draw how likely each value is, from the low end of the range to the high.")
	changed = ui.Bars(bars) || changed

	drawn := canvas.Pad(canvas.CutTop(&area, drawnValuesHeight), 4, 2)
	for _, number := range c.value.Recent {
		x := widget.Scale{Min: d.low, Max: d.high}.Position(number) * float64(drawn.Dx()-2)
		ui.Fill(canvas.Box(drawn.Min.X+int(x), drawn.Min.Y, 2, drawn.Dy()), theme.Fade(theme.Bright, 0.5))
	}

	changed = c.showShapes(w, canvas.CutTop(&area, rowHeight-6)) || changed
	if changed && slices.Max(d.weights) > 0 {
		c.set(w, w.instrument.SetDistribution(c.Key, d.low, d.high, d.weights))
		d.source = c.value.Text
	}
}

func (c *control) showRange(ui *widget.UI, track widget.Track) (changed bool) {
	d, scale := &c.draft, c.scale()
	ui.Explain(track.Area, "Drag an end to scale the distribution, or the middle to shift it.")
	d.low, d.high, changed = c.slideRange(ui, track, d.low, d.high)
	ui.Knob(track, scale.Position(d.low))
	ui.Knob(track, scale.Position(d.high))
	return changed
}

func (c *control) showShapes(w *window, row image.Rectangle) (changed bool) {
	shapes := [...]struct {
		label, help string
		apply       func(*distribution)
	}{
		{"Smooth", "Blend each weight with its neighbours.", (*distribution).smooth},
		{"Bell", "Favour the middle of the range.", (*distribution).bell},
		{"Flat", "Make every value as likely as the next.", (*distribution).flatten},
	}
	for _, shape := range shapes {
		if w.ui.ButtonAtLeft(&row, widget.Button{Label: shape.label, Help: shape.help}) {
			shape.apply(&c.draft)
			changed = true
		}
	}
	if w.ui.ButtonAtRight(&row, widget.Button{Label: "Constant", Disabled: !c.value.Driven, Help: "Go back to one fixed value."}) {
		c.makeConstant(w)
	}
	return changed
}
