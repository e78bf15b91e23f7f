package viewer

import (
	"errors"
	"image"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const entryHeight = 26 // of a part or a template in its list

// analysisView shows a recording and its parts.
type analysisView struct {
	analyst viewmodel.Analyst
	viewmodel.Analysis

	recording recording
	list      widget.List
	chosen    int  // among the parts
	revealed  bool // the list has scrolled to it
	draft     []float64
}

func (*analysisView) name() string { return "Analysis" }

func (*analysisView) advice() string {
	return "Drop a sound here, drag a rectangle on it, and click a part to hear it."
}

func (v *analysisView) receive(w *window, path string) {
	if !v.analyst.Examine(path) {
		w.open(path)
	}
}

func (v *analysisView) analyze(area viewmodel.Area) {
	v.Area = area
	v.analyst.Analyze(area, v.Numbers)
}

func (v *analysisView) choose(part int) {
	v.chosen, v.revealed = part, false
	v.analyst.HearPart(either(part == v.Hearing, -1, part))
}

func (v *analysisView) observe() {
	before := v.Revision
	if v.Analysis = v.analyst.ObserveAnalysis(); v.Revision != before && (v.chosen >= len(v.Parts) || v.Parts[v.chosen].Single) {
		v.chosen, v.revealed = 0, false
	}
}

func (v *analysisView) show(w *window, area image.Rectangle) {
	if v.observe(); len(v.Samples) > 0 {
		v.recording.show(w, v, area)
	}
}

func (v *analysisView) arrange(w *window, content image.Rectangle) {
	v.observe()
	v.showTools(w, canvas.CutTop(&content, controlHeight))
	canvas.CutTop(&content, 10)
	if len(v.Samples) == 0 {
		const advice = "It is taken apart into sines, transients and background, which you can hear and save as templates for a scene."
		if w.showOffer(content, "Drop a sound here", advice, "Open a sound…") {
			w.askToOpen()
		}
		return
	}
	v.showSettings(w, &content)
	v.showParts(w, canvas.CutRight(&content, listWidth(content)))
	canvas.CutRight(&content, gutter)
	v.recording.show(w, v, content)
}

func listWidth(content image.Rectangle) int { return min(max(content.Dx()/5, 176), 240) }

func (v *analysisView) showTools(w *window, row image.Rectangle) {
	ui := &w.ui
	save := widget.Button{Label: "Save template", Ink: theme.Accent, Disabled: len(v.Parts) == 0, Help: "Keep the chosen part in the Scene view's library."}
	if ui.ButtonAtRight(&row, save) {
		v.askToSave(w)
	}
	source := widget.Button{Label: "Open the patch's source", Disabled: v.Source == "", Help: "The patch plays no recording."}
	if v.Source != "" {
		source.Help = "Take " + v.Source + " apart."
	}
	if ui.ButtonAtRight(&row, source) {
		v.analyst.Examine("")
	}
	canvas.CutRight(&row, gutter)
	if v.Working != "" {
		track := widget.Track{Area: canvas.CutRight(&row, 90), Ink: theme.Accent}
		ui.Rail(track, 0, v.Done)
		ui.Text(canvas.CutRight(&row, canvas.Body.Width(v.Working)+8), v.Working, canvas.Body, canvas.Left, theme.Accent)
	}
	ui.Text(row, v.Name, canvas.Strong, canvas.Left, theme.Bright)
}

func (v *analysisView) askToSave(w *window) {
	part, revision := v.chosen, v.Revision
	name := strings.TrimSuffix(v.Name, filepath.Ext(v.Name)) + "-" + strings.ReplaceAll(strings.ToLower(v.Parts[part].Name), " ", "-")
	w.askForName(prompt{title: "Save a template", text: name, hint: "It goes into the folder “templates”, and shows in the Scene view."},
		func(name string, overwrite bool) error {
			if v.Revision != revision {
				return errors.New("the parts have changed since; cancel and choose again")
			}
			return v.analyst.SaveTemplate(part, name, overwrite)
		})
}

// showSettings cuts the sliders off the foot of content. The analysis runs again when one is let go.
func (v *analysisView) showSettings(w *window, content *image.Rectangle) {
	const columns, height, gap = 3, captionHeight + trackHeight + 4, 20
	ui, dragging := &w.ui, false
	area := canvas.CutBottom(content, (len(v.Settings)+columns-1)/columns*height)
	canvas.CutBottom(content, 6)
	if len(v.draft) != len(v.Numbers) {
		v.draft = slices.Clone(v.Numbers)
	}
	width := (area.Dx() + gap) / columns
	for i, s := range v.Settings {
		c := control{Parameter: &Parameter{Key: s.Key, Label: s.Label, Unit: s.Unit, Help: s.Help, Min: s.Min, Max: s.Max, Log: s.Log, Whole: s.Whole}}
		place := canvas.Box(area.Min.X+i%columns*width, area.Min.Y+i/columns*height, width-gap, height)
		ui.Explain(place, c.Help)
		caption := canvas.CutTop(&place, captionHeight)
		track := widget.Track{ID: widget.ID{Kind: "setting", Name: c.Key}, Area: canvas.CutTop(&place, trackHeight), Ink: theme.Accent}
		if position, moved := ui.Slide(track, c.scale().Position(v.draft[i])); moved {
			v.draft[i] = c.scale().Number(position)
		}
		dragging = dragging || ui.Dragging(c.Key)
		ui.Rail(track, 0, c.scale().Position(v.draft[i]))
		ui.Knob(track, c.scale().Position(v.draft[i]))
		ui.Text(caption, c.Label, canvas.Body, canvas.Left, theme.Quiet)
		ui.Text(caption, c.describe(v.draft[i]), canvas.Body, canvas.Right, theme.Text)
	}
	switch {
	case !dragging:
		copy(v.draft, v.Numbers)
	case !ui.Held && !slices.Equal(v.draft, v.Numbers):
		v.analyst.Analyze(v.Area, v.draft)
	}
}

func (v *analysisView) showParts(w *window, area image.Rectangle) {
	ui := &w.ui
	ui.Round(area, widget.Radius, theme.Panel)
	ui.List("parts", area.Inset(4), &v.list, func() {
		for i, part := range v.Parts {
			if i > 0 && part.Single && !v.Parts[i-1].Single {
				gap, _ := v.list.Row(9)
				ui.Fill(canvas.Pad(gap, 4, 4), theme.Rule)
			}
			row, visible := v.list.Row(entryHeight)
			if i == v.chosen && !v.revealed {
				v.revealed = true
				v.list.Reveal(row)
			}
			if !visible {
				continue
			}
			if ui.Button(row, widget.Button{Flat: true, On: i == v.chosen, Help: "Hear this part in place of the patch, and choose it to be saved."}) {
				v.choose(i)
			}
			ui.Icon(canvas.CutLeft(&row, entryHeight), either(i == v.Hearing, canvas.StopIcon, canvas.PlayIcon), inkOf(part.Kind))
			showEntry(ui, row, part.Name, describeSeconds(part.Area.ToSeconds-part.Area.FromSeconds))
		}
	})
}

func showEntry(ui *widget.UI, row image.Rectangle, name, length string) {
	canvas.CutRight(&row, gutter)
	ui.Text(canvas.CutRight(&row, canvas.Small.Width(length)+4), length, canvas.Small, canvas.Right, theme.Quiet)
	ui.Text(row, name, canvas.Body, canvas.Left, theme.Text)
}

func describeSeconds(seconds float64) string {
	switch {
	case seconds <= 0:
		return ""
	case seconds < 1:
		return widget.Format(float64(int(1000*seconds+0.5))) + " ms"
	}
	return widget.Format(float64(int(10*seconds+0.5))/10) + " s"
}

// ink is a material's colour. Those drawn on a spectrogram are in none of the warm palettes.
func inkOf(m viewmodel.Material) color.NRGBA {
	switch m {
	case viewmodel.Sines:
		return theme.Section(1)
	case viewmodel.Transient:
		return theme.Section(2)
	case viewmodel.Background:
		return theme.Section(3)
	case viewmodel.Pattern:
		return theme.Section(5)
	}
	return theme.Accent
}
