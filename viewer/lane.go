package viewer

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

const (
	// A grain stays in sight for some frames, or a short one would not be seen.
	// Where there are many, the older frames are left out.
	afterglowFrames = 10
	mostDots        = 1200
	leastOctaves    = 1.5 // from the middle of a lane to its edge
	quietestOutline = 0.03
)

// A lane shows one layer: its waveform, its heads and its grains.
type lane struct {
	ink     color.NRGBA
	picture canvas.Picture
	ground  canvas.Picture // the waveform alone
	outline []float32      // that ground shows
	excerpt excerpt        // of that outline

	area     image.Rectangle // where it was last shown
	waveform waveform

	glow    [afterglowFrames][]viewmodel.Grain // the newest first
	loudest float64                            // of the grains lately
	// The span of pitch, in octaves from the source's own, which follows the grains.
	lowest, highest float64
}

// laneOf returns a layer's lane, which has the colour of its section in the panel.
func (w *window) laneOf(layer *viewmodel.Layer) *lane {
	l := w.lanes[layer.Section]
	if l == nil {
		index := slices.IndexFunc(w.instrument.Sections(), func(s Section) bool { return s.Name == layer.Section })
		l = &lane{ink: theme.Section(max(index, 0)), waveform: waveform{ruler: ruler{name: layer.Section}}}
		w.lanes[layer.Section] = l
	}
	return l
}

func octaves(g viewmodel.Grain) float64 {
	const reach = 12
	if speed := math.Abs(float64(g.Speed)); speed > 0 {
		return min(max(math.Log2(speed), -reach), reach)
	}
	return 0
}

// remember takes a frame's grains, and lets the scales drift after them.
func (l *lane) remember(grains []viewmodel.Grain) {
	oldest := l.glow[afterglowFrames-1]
	copy(l.glow[1:], l.glow[:])
	l.glow[0] = append(oldest[:0], grains...)
	if len(grains) == 0 {
		return
	}
	const drift = 0.004 // of the way, in a frame
	narrowing := drift * (l.highest - l.lowest)
	l.lowest, l.highest, l.loudest = l.lowest+narrowing, l.highest-narrowing, l.loudest*(1-5*drift)
	for _, g := range grains {
		l.lowest, l.highest = min(l.lowest, octaves(g)), max(l.highest, octaves(g))
		if level := math.Abs(float64(g.Level)); level > l.loudest {
			l.loudest = level
		}
	}
}

// drawGrains draws each grain where place puts it, larger and brighter if louder.
func (l *lane) drawGrains(sheet canvas.Sheet, place func(viewmodel.Grain) (x, y float64)) {
	frames, dots := 0, 0
	for ; frames < afterglowFrames && dots+len(l.glow[frames]) <= mostDots; frames++ {
		dots += len(l.glow[frames])
	}
	largest := min(max(12/math.Pow(float64(len(l.glow[0])+1), 0.25), 2.5), 6, float64(sheet.Size.Y)/30+1)
	for age := frames - 1; age >= 0; age-- {
		fresh := 1 - float64(age)/float64(frames)
		for _, g := range l.glow[age] {
			strength := math.Sqrt(math.Abs(float64(g.Level)) / l.loudest)
			if !(strength > 0) {
				continue
			}
			strength = min(strength, 1)
			x, y := place(g)
			radius := largest * (0.35 + 0.65*strength)
			if age > 0 {
				sheet.Dot(x, y, radius*(0.4+0.4*fresh), theme.Fade(l.ink, 0.45*fresh*strength))
				continue
			}
			sheet.Dot(x, y, radius, theme.Fade(l.ink, 0.4+0.6*strength))
			sheet.Dot(x, y, radius/2, theme.Fade(theme.Pick(g.Speed < 0, theme.Well, theme.Bright), either(g.Speed < 0, 1, strength)))
		}
	}
}

func (l *lane) show(w *window, layer *viewmodel.Layer, area image.Rectangle) {
	ui := &w.ui
	l.area = area
	ui.Explain(area, either(len(layer.Outline) > 0,
		"Each dot is a grain at its place in the source, higher if it is pitched higher, and hollow if it reads backward.\nThe white line is the read position, and a red one the write position.",
		"Each dot is a grain, from left to right as it is heard, and higher if it is pitched higher."))
	l.showCaption(w, layer, canvas.CutTop(&area, captionHeight+2))
	sampler, ok := w.instrument.(viewmodel.Sampler)
	if !ok || layer.File.Channels == nil {
		l.showWaveform(w, layer, area)
		return
	}
	times := canvas.CutTop(&area, rulerHeight)
	l.waveform.play(w, sampler, layer, times, area)
	l.showExcerpt(w, layer, area, l.waveform.inSight())
	l.waveform.showPart(ui, l, &layer.File, times, area)
}

func (l *lane) showCaption(w *window, layer *viewmodel.Layer, row image.Rectangle) {
	ui, name := &w.ui, capitalized(layer.Section)
	canvas.CutBottom(&row, 3)
	ui.Text(canvas.CutLeft(&row, canvas.Strong.Width(name)+10), name, canvas.Strong, canvas.Left, l.ink)
	ui.Text(canvas.CutRight(&row, 84), fmt.Sprint(layer.Sounding, either(layer.Sounding == 1, " grain", " grains")), canvas.Body, canvas.Right, theme.Quiet)
	note := func(text string, ink color.NRGBA) {
		ui.Text(canvas.CutRight(&row, canvas.Body.Width(text)+gutter), text, canvas.Body, canvas.Right, ink)
	}
	if layer.Skipped > 0 {
		note(fmt.Sprint(layer.Skipped, " skipped"), theme.Danger)
	}
	if layer.Frozen {
		note("frozen", theme.Accent)
	} else if layer.RecordKey == "" && len(layer.Countdowns) > 0 {
		note(layer.Countdowns[0].Label+" "+clock(layer.Countdowns[0].Left), theme.Accent)
	}
	ui.Text(row, layer.Source, canvas.Body, canvas.Left, theme.Text)
}

// widestDegrees is how far to either side a grain can be heard.
func widestDegrees(speakers []float64) float64 {
	widest := 0.0
	for _, degrees := range speakers {
		widest = max(widest, math.Abs(degrees))
	}
	return either(widest > 0 && widest < 90, widest, 180)
}

func (l *lane) showWaveform(w *window, layer *viewmodel.Layer, area image.Rectangle) {
	l.showExcerpt(w, layer, area, wholeOutline)
}

func (l *lane) showExcerpt(w *window, layer *viewmodel.Layer, area image.Rectangle, shown excerpt) {
	if area.Empty() {
		return
	}
	if area.Size() != l.ground.Size() || shown != l.excerpt || !slices.Equal(l.outline, layer.Outline) {
		l.outline, l.excerpt = append(l.outline[:0], layer.Outline...), shown
		ground := l.ground.Sheet(area.Size())
		ground.Clear(theme.Well)
		if len(l.outline) > 0 {
			ground.Waveform(shown.peaks(layer, area.Dx()), 1.08*max(slices.Max(l.outline), quietestOutline), theme.Mix(theme.Raised, l.ink, 0.26))
		}
	}
	sheet := l.picture.Copy(&l.ground)
	width, height := float64(area.Dx()), float64(area.Dy())
	middle, reach := (l.lowest+l.highest)/2, max((l.highest-l.lowest)/2, leastOctaves)
	widest := widestDegrees(w.performance.SpeakerDegrees)
	l.drawGrains(sheet, func(g viewmodel.Grain) (x, y float64) {
		side, rise := min(max(math.Remainder(float64(g.Degrees), 360)/widest, -1), 1), (octaves(g)-middle)/reach
		if len(l.outline) == 0 {
			return width * (0.5 + 0.46*side), height * (0.5 - 0.45*rise)
		}
		// Voices at one pitch are set a little apart by their places.
		return width * shown.across(g.Position), height * (0.5 - 0.38*rise + 0.1*side)
	})
	for _, head := range layer.Heads {
		across := shown.across(head.Position)
		if across < 0 || across > 1 {
			continue
		}
		x := min(max(int(width*across)-1, 0), area.Dx()-2)
		sheet.Fill(canvas.Box(x, 0, either(head.Writes, 2, 1), area.Dy()), theme.Pick(head.Writes, theme.Danger, theme.Bright))
	}
	w.ui.Picture(area, &l.picture)
}
