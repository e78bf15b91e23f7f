package viewer

import (
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	chooserWidth, chooserHeight = 680, 430
	chooserPlacesWidth          = 130
	chooserRowHeight            = 26
)

// A chooser is the dialog that finds a file. What is typed narrows the list, or as a path leads elsewhere.
type chooser struct {
	files  viewmodel.Browser
	title  string
	accept func(path string)
	places []viewmodel.File

	folder string // from which typed paths start
	field  widget.Field
	list   widget.List

	listed  string // the folder whose files are in content
	content []viewmodel.File
	matches []viewmodel.File
	failure error
	marked  int // the match that Enter takes, or -1
	done    bool
}

// askToOpen treats the file that the player chooses as one dropped on the view.
func (w *window) askToOpen() { w.chooseFile("Open a patch or a sound", w.drop) }

// chooseFile opens the chooser, which gives accept an absolute path.
func (w *window) chooseFile(title string, accept func(path string)) {
	files, ok := w.instrument.(viewmodel.Browser)
	if !ok {
		w.notify("Drop a file on the window to open it.", false)
		return
	}
	c := &chooser{files: files, title: title, accept: accept, places: files.Places(), field: widget.Field{Font: canvas.Mono}}
	if len(c.places) > 0 {
		c.enter(c.places[0].Path)
	}
	w.overlay = func() bool { return c.show(w) }
}

func (c *chooser) enter(folder string) {
	c.folder, c.listed = folder, ""
	c.field.Set("")
	c.match()
}

// typed returns the field's text, without the quotes in which file managers copy a path.
func (c *chooser) typed() string { return strings.Trim(c.field.String(), `"`) }

// match lists what the text leads to. Hidden files are listed once a dot is typed.
func (c *chooser) match() {
	way, part := filepath.Split(c.typed())
	if folder, _ := c.files.Locate(c.folder, way); folder.Path != c.listed {
		c.listed = folder.Path
		c.content, c.failure = c.files.List(folder.Path)
	} else if c.content != nil {
		c.failure = nil
	}
	words := strings.Fields(strings.ToLower(part))
	c.matches = slices.DeleteFunc(slices.Clone(c.content), func(f viewmodel.File) bool {
		return strings.HasPrefix(f.Name, ".") && !strings.HasPrefix(part, ".") || !holdsAll(strings.ToLower(f.Name), words)
	})
	c.marked = -1
	if len(words) > 0 && len(c.matches) > 0 {
		c.marked = max(slices.IndexFunc(c.matches, func(f viewmodel.File) bool { return f.Name == part }), 0)
	}
	c.list.Rewind()
}

func (c *chooser) take(file viewmodel.File) {
	if c.done = file.Kind != viewmodel.FolderFile; c.done {
		c.accept(file.Path)
	} else {
		c.enter(file.Path)
	}
}

// click marks a match, or takes the one that is marked, so that a double click opens it.
func (c *chooser) click(match int) {
	if match == c.marked {
		c.take(c.matches[match])
	} else {
		c.marked = match
	}
}

// confirm takes the marked file, or else whatever has the typed name.
func (c *chooser) confirm() {
	file, exists := c.files.Locate(c.folder, c.typed())
	switch {
	case c.marked >= 0 && (!exists || slices.Contains(c.matches, file) || file.Path == c.listed):
		c.take(c.matches[c.marked])
	case exists:
		c.take(file)
	default:
		c.failure = fmt.Errorf("there is no %s", file.Path)
	}
}

func (c *chooser) show(w *window) (open bool) {
	ui := &w.ui
	inside, dismissed := w.showDialog(c.title, chooserWidth, chooserHeight)
	foot := canvas.CutBottom(&inside, dialogButtons)
	accepted, cancelled := w.showAnswers(new(foot), widget.Button{Label: "Open", Ink: theme.Accent, Disabled: c.marked < 0 && c.typed() == ""})
	canvas.CutRight(&foot, 150)
	if c.failure != nil {
		ui.Text(foot, c.failure.Error(), canvas.Body, canvas.Left, theme.Danger)
	} else {
		ui.Text(foot, "Double-click a file, or type part of its name or a path.", canvas.Body, canvas.Left, theme.Quiet)
	}
	canvas.CutBottom(&inside, gutter)
	c.showPlaces(w, canvas.CutLeft(&inside, chooserPlacesWidth))
	canvas.CutLeft(&inside, gutter)

	row := canvas.CutTop(&inside, controlHeight)
	parent := filepath.Dir(c.listed)
	if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.LeftIcon, Label: "Up", Disabled: parent == c.listed}) {
		c.enter(parent)
	}
	canvas.CutLeft(&row, 6)
	ui.Text(row, endOf(c.listed, row.Dx()), canvas.Body, canvas.Left, theme.Text)
	canvas.CutTop(&inside, 8)
	before := c.field.String()
	if w.showField(canvas.CutTop(&inside, fieldHeight), &c.field); c.field.String() != before {
		c.match()
	}
	canvas.CutTop(&inside, 8)
	c.showFiles(w, inside)
	if accepted || ui.Struck("Enter") {
		c.confirm()
	}
	return !c.done && !dismissed && !cancelled
}

// endOf returns as much of a path's end as fits in a width.
func endOf(path string, width int) string {
	for runes := []rune(path); len(runes) > 1 && canvas.Body.Width(path) > width; runes = runes[1:] {
		path = "…" + string(runes[1:])
	}
	return path
}

func (c *chooser) showPlaces(w *window, column image.Rectangle) {
	for _, place := range c.places {
		row := canvas.Pad(canvas.CutTop(&column, controlHeight+2), 0, 1)
		if w.ui.Button(row, widget.Button{Flat: true, On: place.Path == c.listed}) {
			c.enter(place.Path)
		}
		w.ui.Text(canvas.Pad(row, 10, 0), place.Name, canvas.Body, canvas.Left, theme.Text)
	}
}

func (c *chooser) showFiles(w *window, area image.Rectangle) {
	ui, before := &w.ui, c.marked
	for ui.Struck("Down") {
		c.marked = min(c.marked+1, len(c.matches)-1)
	}
	for ui.Struck("Up") {
		c.marked = min(max(c.marked-1, 0), len(c.matches)-1)
	}
	ui.Round(area, widget.Radius, theme.Well)
	if len(c.matches) == 0 {
		ui.Text(area, "No folder, patch or sound is here.", canvas.Body, canvas.Center, theme.Quiet)
	}
	ui.List("files", area.Inset(4), &c.list, func() {
		for i, file := range c.matches {
			row, visible := c.list.Row(chooserRowHeight)
			if i == c.marked && i != before {
				c.list.Reveal(row)
			}
			if !visible {
				continue
			}
			if ui.Button(row, widget.Button{Flat: true, On: i == c.marked}) {
				c.click(i)
			}
			row = canvas.Pad(row, 10, 0)
			isFolder := file.Kind == viewmodel.FolderFile
			ui.Text(canvas.CutRight(&row, 56), string(file.Kind), canvas.Small, canvas.Right, theme.Quiet)
			ui.Text(row, file.Name+either(isFolder, string(filepath.Separator), ""), either(isFolder, canvas.Strong, canvas.Body), canvas.Left, theme.Text)
		}
	})
}

// fileChoice returns what opens the chooser for a parameter that takes a file, and nil for any other.
func (w *window) fileChoice(p *Parameter) func() {
	files, ok := w.instrument.(viewmodel.Browser)
	if !ok || !files.TakesFile(p.Key) {
		return nil
	}
	return func() { w.chooseFile(p.Label, func(path string) { w.change(files.UseFile(p.Key, path)) }) }
}
