package viewer

import (
	"image"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const allCategories = "All"

// browser lists the presets and the player's patches in place of the panel.
type browser struct {
	entries  []viewmodel.Entry // nil until they are read again
	category string            // "" for all
	query    widget.Field
	list     widget.List
	revealed string // the patch that the list last scrolled to
}

// read asks for the entries. An instrument that is no Browser has presets alone.
func (b *browser) read(w *window) {
	b.entries = []viewmodel.Entry{}
	if files, ok := w.instrument.(viewmodel.Browser); ok {
		b.entries = append(b.entries, files.Entries()...)
		return
	}
	for _, preset := range w.library.presets {
		b.entries = append(b.entries, viewmodel.Entry{Name: preset.Name, Description: preset.Description})
	}
}

// shown returns the entries of the category that hold every word of the query.
// Among all categories, what is recent is only found by a search.
func (b *browser) shown() []viewmodel.Entry {
	words := strings.Fields(strings.ToLower(b.query.String()))
	return slices.DeleteFunc(slices.Clone(b.entries), func(e viewmodel.Entry) bool {
		isListed := e.Category == b.category || b.category == "" && (e.Category != viewmodel.RecentCategory || len(words) > 0)
		return !isListed || !holdsAll(strings.ToLower(e.Name+" "+e.Category+" "+e.Description), words)
	})
}

func (b *browser) play(w *window, e viewmodel.Entry) {
	if b.revealed = e.Name; e.Path == "" {
		w.library.load(w, e.Name)
		return
	}
	w.library.tried = ""
	w.open(e.Path)
}

// step plays the entry after this one, or with -1 the one before.
func (b *browser) step(w *window, direction int) {
	shown := b.shown()
	if at, ok := stepAmong(shown, func(e viewmodel.Entry) bool { return w.library.isAt(w, e) }, direction); ok {
		b.play(w, shown[at])
		w.library.tried = either(shown[at].Path != "", shown[at].Path, w.library.tried)
		b.revealed = ""
	}
}

// stepAmong returns the index beside that of the present item, going round at the ends.
func stepAmong[T any](items []T, isPresent func(T) bool, direction int) (index int, ok bool) {
	if len(items) == 0 {
		return 0, false
	}
	at := slices.IndexFunc(items, isPresent)
	if at < 0 && direction < 0 {
		at = 0
	}
	return (at + direction + len(items)) % len(items), true
}

func (b *browser) show(w *window, area image.Rectangle) {
	if b.entries == nil {
		b.read(w)
	}
	row := canvas.Pad(canvas.CutTop(&area, controlHeight), gutter, 0)
	_, hasFiles := w.instrument.(viewmodel.Browser)
	if hasFiles && w.ui.ButtonAtRight(&row, widget.Button{Label: "Open…", Help: "Choose a patch, a sound or a picture (Ctrl+O)."}) {
		w.askToOpen()
	}
	isEntered := w.panel.searching && slices.Contains(w.ui.Keys, "Enter")
	if w.showSearchField(row, &b.query, "Find a sound", "Find a patch by its name or description (/). Enter plays the first.") {
		b.list.Rewind()
	}
	canvas.CutTop(&area, 8)
	if hasFiles {
		b.showCategories(w, &area)
	}
	shown := b.shown()
	if isEntered && len(shown) > 0 && b.query.String() != "" {
		b.play(w, shown[0])
	}
	w.ui.List("presets", area, &b.list, func() {
		for i, e := range shown {
			if b.category == "" && e.Category != "" && (i == 0 || e.Category != shown[i-1].Category) {
				heading, _ := b.list.Row(26)
				w.ui.Fill(canvas.CutTop(&heading, 1), theme.Rule)
				w.ui.Text(canvas.Pad(heading, gutter+10, 0), strings.ToUpper(e.Category), canvas.Small, canvas.Left, theme.Quiet)
			}
			b.showEntry(w, e)
		}
		if len(shown) == 0 {
			row, _ := b.list.Row(2 * sectionHeight)
			row = canvas.Pad(row, gutter+10, 0)
			w.ui.Lines(row, canvas.Body.Wrap(b.whyEmpty(), row.Dx(), 3), canvas.Body, theme.Quiet)
		}
	})
}

func (b *browser) whyEmpty() string {
	switch {
	case b.query.String() != "":
		return "Nothing here has those words."
	case b.category == viewmodel.OwnCategory:
		return "The patches that you save are listed here."
	}
	return "The files that you open, and work that you left unsaved, are listed here."
}

// showCategories cuts as many rows of buttons as it needs off the top of area.
func (b *browser) showCategories(w *window, area *image.Rectangle) {
	const rowHeight = 26
	categories := []string{"", viewmodel.OwnCategory, viewmodel.RecentCategory}
	for _, e := range b.entries {
		if !slices.Contains(categories, e.Category) {
			categories = append(categories, e.Category)
		}
	}
	var row image.Rectangle
	for _, category := range categories {
		on := category == b.category
		button := widget.Button{Label: either(category == "", allCategories, category), Flat: true, On: on, Ink: theme.Pick(on, theme.Bright, theme.Quiet)}
		width := button.Width() - 6
		if row.Dx() < width {
			row = canvas.Pad(canvas.CutTop(area, rowHeight), gutter, 1)
		}
		if w.ui.Button(canvas.CutLeft(&row, width), button) {
			b.category = category
			b.read(w)
			b.list.Rewind()
		}
	}
	canvas.CutTop(area, 6)
}

func (b *browser) showEntry(w *window, e viewmodel.Entry) {
	ui := &w.ui
	lines := canvas.Small.Wrap(e.Description, b.list.Area().Dx()-2*gutter-20, 3)
	row, visible := b.list.Row(canvas.Strong.Height() + len(lines)*canvas.Small.Height() + 18)
	playing := e.Name == w.frame.Name
	if playing && b.revealed != e.Name {
		b.revealed = e.Name
		b.list.Reveal(row)
	}
	if !visible {
		return
	}
	row = canvas.Pad(row, gutter, 1)
	if playing {
		ui.Round(row, widget.Radius, theme.Raised)
	}
	if ui.Button(row, widget.Button{Flat: true, Help: either(e.Path != "", e.Path, e.Description)}) {
		b.play(w, e)
	}
	row = canvas.Pad(row, 10, 7)
	ui.Text(canvas.CutTop(&row, canvas.Strong.Height()), e.Name, canvas.Strong, canvas.Left, theme.Pick(playing, theme.Accent, theme.Text))
	ui.Lines(row, lines, canvas.Small, theme.Quiet)
}
