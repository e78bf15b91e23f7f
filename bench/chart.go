package bench

import (
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/plot"
)

// The chart's layout, in pixels.
const (
	panelWidth, panelHeight = 420, 290
	panelColumns            = 3
	chartMargin, headRoom   = 24, 84
	noteHeight              = 20
)

const chartStyle = `text{font:12px "Helvetica Neue",Arial,sans-serif;fill:#a6a8ba}` +
	`.title{font-size:24px;fill:#f2f0ea}.heading{font-size:16px;fill:#f2f0ea}.value{fill:#f2f0ea}` +
	`.end{text-anchor:end}.middle{text-anchor:middle}` +
	`polyline{fill:none;stroke-width:2;stroke-linejoin:round}.guide{stroke:#2b2b3b}.range{stroke:#f2f0ea;stroke-opacity:.7}`

// The colours of a measurement, of a second one, and of what they are held against.
const warm, cool, faint = "#f7a35c", "#5cc8d7", "#8587a0"

// drawing is SVG under construction.
type drawing struct{ strings.Builder }

func (d *drawing) add(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

func (d *drawing) text(x, y float64, class, text string) {
	d.add(`<text x="%.1f" y="%.1f" class="%s">%s</text>`, x, y, class, html.EscapeString(text))
}

func (d *drawing) line(x1, y1, x2, y2 float64, class string) {
	d.add(`<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" class="%s"/>`, x1, y1, x2, y2, class)
}

// WriteChart draws the report as SVG, with a panel for each axis.
func (r *Report) WriteChart(w io.Writer) error {
	groups := r.groups()
	if len(groups) > 1 { // the live grid is one figure, and a note gives it
		groups = slices.DeleteFunc(groups, func(group []Result) bool { return group[0].Axis == Live })
	}
	// The sizes need the room of several panels, so they have the first row.
	var body drawing
	top, column := headRoom, 0
	if i := slices.IndexFunc(groups, func(group []Result) bool { return group[0].Axis == Sizes }); i >= 0 {
		body.panel(0, top, panelColumns*panelWidth, groups[i])
		groups, top = slices.Delete(groups, i, i+1), top+panelHeight
	}
	for _, group := range groups {
		if column == panelColumns {
			top, column = top+panelHeight, 0
		}
		body.panel(column*panelWidth, top, panelWidth, group)
		column++
	}
	if column > 0 {
		top += panelHeight
	}
	for _, note := range r.Notes {
		top += noteHeight
		body.text(chartMargin+8, float64(top), "", note)
	}
	var chart drawing
	chart.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">`, panelColumns*panelWidth+2*chartMargin, top+chartMargin)
	chart.add(`<style>%s</style><rect width="100%%" height="100%%" fill="#12121a"/>`, chartStyle)
	chart.text(chartMargin+8, 42, "title", "Chaosynth: the automaton's speed")
	chart.text(chartMargin+8, 64, "", r.machine())
	_, err := io.WriteString(w, chart.String()+body.String()+"</svg>\n")
	return err
}

func (d *drawing) panel(left, top, width int, group []Result) {
	first := group[0]
	d.add(`<g transform="translate(%d %d)">`, chartMargin+left, top)
	d.add(`<rect x="8" y="4" width="%d" height="%d" rx="10" fill="#1a1a25"/>`, width-16, panelHeight-16)
	d.text(28, 34, "heading", titles[first.Axis])
	area := plotArea{left: 60, right: float64(width) - 56, top: 72, bottom: panelHeight - 48}
	unit := "billion cells a second; "
	switch first.Axis {
	case Strong, Weak:
		unit = "speed-up by workers; up to " + group[len(group)-1].size() + ", "
		d.curves(area, speedupCurves(group))
	case Sizes:
		d.curves(area, sizeCurves(group))
	default:
		d.bars(area, group)
	}
	d.text(28, 52, "", unit+first.constants())
	d.add(`</g>`)
}

// plotArea is the edges of a panel's plot.
type plotArea struct{ left, right, top, bottom float64 }

// curve is values along an axis.
type curve struct {
	name, colour string
	isGuide      bool // dashed, and without ranges
	points       []point
}

type point struct {
	x     float64
	label string
	Range
}

func (r Range) times(factor float64) Range {
	return Range{r.Median * factor, r.Min * factor, r.Max * factor}
}

func speedupCurves(group []Result) []curve {
	measured, ideal := curve{name: "measured", colour: warm}, curve{name: "ideal", colour: faint, isGuide: true}
	for _, r := range group {
		x, label := float64(r.Workers), fmt.Sprint(r.Workers)
		measured.points = append(measured.points, point{x, label, r.CellsPerSecond.times(r.Speedup / r.CellsPerSecond.Median)})
		ideal.points = append(ideal.points, point{x, label, Range{x, x, x}})
	}
	return []curve{measured, ideal}
}

// sizeCurves leaves the copy out, which in the cache would dwarf the rest.
func sizeCurves(group []Result) []curve {
	most := group[len(group)-1].Workers
	curves := []curve{{name: counted(most, "worker"), colour: warm}, {name: counted(1, "worker"), colour: cool}}
	group = slices.SortedStableFunc(slices.Values(group), func(a, b Result) int { return a.Width*a.Height - b.Width*b.Height })
	for _, r := range group {
		c := &curves[0]
		if r.Workers != most {
			c = &curves[1]
		}
		c.points = append(c.points, point{math.Log(float64(r.Width * r.Height)), r.size(), r.CellsPerSecond.times(1e-9)})
	}
	return curves[:min(most, 2)]
}

// curves draws lines over one set of places, which the first gives in order.
func (d *drawing) curves(area plotArea, curves []curve) {
	places, highest := curves[0].points, 0.0
	for _, c := range curves {
		for _, p := range c.points {
			highest = max(highest, p.Max)
		}
	}
	step := plot.RoundStep(highest / 5)
	steps := math.Ceil(highest / step)
	low, span := places[0].x, max(places[len(places)-1].x-places[0].x, 1)
	x := func(at float64) float64 { return area.left + 20 + (at-low)/span*(area.right-area.left-40) }
	y := func(value float64) float64 { return area.bottom - value/(steps*step)*(area.bottom-area.top) }
	for i := range int(steps) + 1 {
		value := float64(i) * step
		d.line(area.left, y(value), area.right, y(value), "guide")
		d.text(area.left-8, y(value)+4, "end", fmt.Sprintf("%.4g", value))
	}
	free := 0.0 // where the last label ends
	for _, p := range places {
		if half := 4 * float64(len(p.label)); x(p.x)-half > free {
			d.text(x(p.x), area.bottom+20, "middle", p.label)
			free = x(p.x) + half
		}
	}
	for i, c := range slices.Backward(curves) {
		d.curve(c, x, y)
		legend := area.right - 80*float64(len(curves)-i) + 20
		d.add(`<circle cx="%.1f" cy="29" r="4" fill="%s"/>`, legend, c.colour)
		d.text(legend+9, 33, "", c.name)
	}
}

func (d *drawing) curve(c curve, x, y func(float64) float64) {
	var path strings.Builder
	for _, p := range c.points {
		fmt.Fprintf(&path, "%.1f,%.1f ", x(p.x), y(p.Median))
	}
	if c.isGuide {
		d.add(`<polyline points="%s" stroke="%s" stroke-dasharray="5 5"/>`, path.String(), c.colour)
		return
	}
	d.add(`<polyline points="%s" stroke="%s"/>`, path.String(), c.colour)
	for _, p := range c.points {
		d.line(x(p.x), y(p.Min), x(p.x), y(p.Max), "range")
		d.add(`<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/>`, x(p.x), y(p.Median), c.colour)
	}
	last := c.points[len(c.points)-1]
	d.text(x(last.x)+10, y(last.Median)+4, "value", figure(last.Median))
}

func (d *drawing) bars(area plotArea, group []Result) {
	const labelRoom, thickness = 124, 20
	highest := 0.0
	for _, r := range group {
		highest = max(highest, r.CellsPerSecond.Max)
	}
	left, pitch := area.left+labelRoom, (area.bottom+20-area.top)/float64(max(len(group), 4))
	for i, r := range group {
		middle, ends := area.top+(float64(i)+0.5)*pitch, r.CellsPerSecond.times((area.right-left-10)/highest)
		d.text(left-10, middle+4, "end", r.label())
		d.add(`<rect x="%.1f" y="%.1f" width="%.1f" height="%d" rx="3" fill="%s"/>`, left, middle-thickness/2, ends.Median, thickness, warm)
		d.line(left+ends.Min, middle, left+ends.Max, middle, "range")
		d.text(left+ends.Max+8, middle+4, "value", figure(r.CellsPerSecond.Median/1e9))
	}
}
