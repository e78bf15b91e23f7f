package viewer

import (
	"image"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// A Menu changes one aspect of a parameter, such as the root or the scale of a
// tuning. Picking a choice is the same as typing it.
type Menu struct {
	Help    string
	Choices []string
}

func (c *control) menusHeight() int { return either(len(c.Menus) > 0, rowHeight, 0) }

// showMenus sets a control's menus side by side. The last takes the room that is left.
func (c *control) showMenus(w *window, row image.Rectangle) {
	const width, gap = 64, 6
	for i, menu := range c.Menus[:min(len(c.Menus), len(c.value.Chosen))] {
		place := canvas.Pad(canvas.CutLeft(&row, either(i == len(c.Menus)-1, row.Dx(), width)), 0, 3)
		canvas.CutLeft(&row, gap)
		w.ui.Explain(place, menu.Help)
		if w.ui.Dropdown(place, c.value.Chosen[i]) {
			w.openMenu(place, menu.Choices, slices.Index(menu.Choices, c.value.Chosen[i]), func(picked int) {
				c.set(w, w.instrument.SetText(c.Key, menu.Choices[picked]))
			})
		}
	}
}
