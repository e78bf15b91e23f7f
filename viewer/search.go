package viewer

import (
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// showSearchField shows the query of the panel or of the browser, of which one
// is in sight at a time, and reports whether it changed.
func (w *window) showSearchField(well image.Rectangle, query *widget.Field, invitation, help string) (changed bool) {
	ui, p, before := &w.ui, &w.panel, query.String()
	p.queryPlace = well
	ui.Round(well, widget.Radius+1, theme.Pick(p.searching, theme.Accent, theme.Rule))
	ui.Round(well.Inset(1), widget.Radius, theme.Well)
	ui.Explain(well, help)
	ui.Icon(canvas.CutLeft(&well, 30), canvas.SearchIcon, theme.Quiet)
	cleared := before != "" && ui.Button(canvas.CutRight(&well, controlHeight).Inset(3), widget.Button{Icon: canvas.CloseIcon, Flat: true})
	switch {
	case p.searching:
		ui.Type(well, query)
		cleared = cleared || ui.Struck("Escape")
		p.searching = !cleared && !ui.Struck("Enter")
	case before == "":
		ui.Text(well, invitation, canvas.Body, canvas.Left, theme.Quiet)
	default:
		ui.Text(well, before, canvas.Body, canvas.Left, theme.Text)
	}
	if ui.Clicked(well) {
		w.startSearch()
	}
	if cleared {
		query.Set("")
	}
	return query.String() != before
}

// startSearch gives the keyboard to the query that is in sight.
func (w *window) startSearch() {
	query := either(w.library.browsing, &w.library.browser.query, &w.panel.query)
	query.Set(query.String())
	w.bare, w.panel.searching = false, true
}
