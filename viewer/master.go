package viewer

import (
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// master is the top bar's slider for the level of the whole mix. The panel has the same key.
type master struct{ control }

// show cuts the slider off the right of row, if the instrument has one.
func (m *master) show(w *window, row *image.Rectangle, width int) {
	if m.Parameter == nil && !m.find(w) {
		return
	}
	ui, area := &w.ui, canvas.CutRight(row, width)
	canvas.CutRight(row, gutter)
	if m.revision != w.frame.Revision || w.now.Sub(m.readAt) >= valueInterval {
		m.read(w)
	}
	if ui.PressedIn(area, widget.RightButton) {
		m.reset(w)
	}
	pointed := ui.Over(area) || ui.Dragging("master")
	if pointed {
		ui.Help, w.panel.pointed = m.help(), m.Key
	}
	ui.Text(canvas.CutTop(&area, area.Dy()-trackHeight), either(pointed || !m.value.IsDefault, m.readout, "Level"), canvas.Small, canvas.Center, theme.Quiet)
	track := widget.Track{ID: widget.ID{Kind: "slider", Name: "master"}, Area: area, Ink: theme.Accent}
	if number := m.value.Number; m.value.Driven {
		m.showDriven(w, track, image.Rectangle{}, pointed)
	} else if ui.Slider(track, m.scale(), &number) {
		m.set(w, w.instrument.SetNumber(m.Key, number))
	}
}

func (m *master) find(w *window) bool {
	if w.performance.MasterKey == "" {
		return false
	}
	for _, section := range w.instrument.Sections() {
		for _, parameter := range section.Parameters {
			if parameter.Key == w.performance.MasterKey {
				m.Parameter, m.ink = &parameter, theme.Accent
			}
		}
	}
	return m.Parameter != nil
}
