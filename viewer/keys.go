package viewer

import (
	"image"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A shortcut is one line of the list that ? shows. One with no action tells of
// a gesture that a view handles itself.
type shortcut struct {
	keys  []widget.Key
	about string
	// act is told which of keys was struck.
	act func(w *window, key int)
}

// A shortcutGroup is one heading of that list.
type shortcutGroup struct {
	title     string
	shortcuts []shortcut
}

func keys(keys ...widget.Key) []widget.Key { return keys }

// shortcutGroups is every key that the window knows.
func shortcutGroups() []shortcutGroup {
	return []shortcutGroup{
		{"Play", []shortcut{
			{keys("Space"), "Hold the moment, or go on", func(w *window, _ int) { w.togglePause() }},
			{keys("."), "Advance one tick", func(w *window, _ int) { w.do(Step) }},
			{keys("R"), "Reseed", func(w *window, _ int) { w.do(Reseed) }},
			{keys("Left", "Right"), "Previous or next preset", func(w *window, key int) { w.library.step(w, 2*key-1) }},
			{keys("P"), "Browse the presets", func(w *window, _ int) { w.library.toggle() }},
			{keys("J"), "Jump to a new sound", func(w *window, _ int) { w.explore(false) }},
			{keys("K"), "Move to a near relative", func(w *window, _ int) { w.explore(true) }},
			{keys("/"), "Find a control or a preset", func(w *window, _ int) { w.startSearch() }},
		}},
		{"Perform", []shortcut{
			{slotKeys(""), "Recall settings", func(w *window, key int) { w.performance.recall(w, key) }},
			{slotKeys("Ctrl+"), "Store the settings", func(w *window, key int) { w.performance.store(key) }},
			{slotKeys("Ctrl+Shift+"), "Empty a number key", func(w *window, key int) { w.emptySlot(key) }},
			{keys("M"), "Play notes on the letters", func(w *window, _ int) { w.keyboard.toggle(w) }},
			{keys("F"), "Freeze or thaw", func(w *window, _ int) { w.performance.toggleFreeze(w) }},
			{keys("T"), "Record into the expander", func(w *window, _ int) { w.performance.press(w, recordKey) }},
			{keys("A"), "Replay that recording", func(w *window, _ int) { w.performance.press(w, replayKey) }},
			{keys("X"), "Stop everything", func(w *window, _ int) { w.performance.silence(w, true) }},
		}},
		{"Keep", []shortcut{
			{keys("Ctrl+Z"), "Undo", func(w *window, _ int) { w.do(Undo) }},
			{keys("Ctrl+Y", "Ctrl+Shift+Z"), "Redo", func(w *window, _ int) { w.do(Redo) }},
			{keys("Ctrl+O"), "Open a patch or a sound", func(w *window, _ int) { w.askToOpen() }},
			{keys("Ctrl+S"), "Save the patch", func(w *window, _ int) { w.askToSave() }},
			{keys("Ctrl+E"), "Export a sound file", func(w *window, _ int) { w.exports.open(w) }},
			{keys("Ctrl+R"), "Start or stop recording", func(w *window, _ int) { w.toggleRecording() }},
			{keys("F12"), "Save a screenshot", func(w *window, _ int) { w.wants.screenshot = true }},
			{keys("Ctrl+Q"), "Quit", func(w *window, _ int) { w.wants.quit = true }},
		}},
		{"Controls", []shortcut{
			{keys("Shift+drag"), "Move a slider finely", nil},
			{keys("Click a value"), "Type a value or driver", nil},
			{keys("Right click"), "Reset to the default", nil},
			{keys("L", "Escape"), "MIDI learn, or give up", func(w *window, key int) { w.performance.learn(w, w.panel.pointed, key == 0) }},
		}},
		{"Look", []shortcut{
			{keys("O"), "Show or hide the regions", func(w *window, _ int) { w.grid.regions.toggle() }},
			{keys("G"), "Raw or blended ticks", func(w *window, _ int) { w.grid.picture.raw = !w.grid.picture.raw }},
			{keys("C"), "Next palette", func(w *window, _ int) { w.choosePalette(w.palette + 1) }},
			{keys("V"), "Next view", func(w *window, _ int) { w.view = (w.view + 1) % len(w.views) }},
			{keys("H"), "Hide or show the controls", func(w *window, _ int) { w.toggleBare() }},
			{keys("F11"), "Full screen", func(w *window, _ int) { w.wants.fullScreen = true }},
			{keys("?"), "This list", func(w *window, _ int) { w.listKeys() }},
		}},
		{"Grid", []shortcut{
			{keys("B", "E"), "Paint or erase", func(w *window, key int) { w.grid.tool = paintTool + tool(key) }},
			{keys("U", "S"), "Mute or solo regions", func(w *window, key int) { w.grid.tool = muteTool + tool(key) }},
			{keys("[", "]"), "Smaller or larger brush", func(w *window, key int) { w.grid.brush.resize(2*key - 1) }},
			{keys("-", "+", "="), "Zoom out or in", func(w *window, key int) { w.grid.zoom(either(key == 0, 1/zoomStep, zoomStep)) }},
			{keys("Z"), "Show the whole grid", func(w *window, _ int) { w.grid.zoom(0) }},
			{keys("Wheel"), "Zoom at the pointer", nil},
			{keys("Shift+drag"), "Pan", nil},
			{keys("Right drag"), "Erase", nil},
		}},
		{"Analysis", []shortcut{
			{keys("Drag"), "Take a rectangle apart", nil},
			{keys("Click a track"), "Hear it", nil},
			{keys("Right click"), "Take all in sight apart", nil},
		}},
		{"Scene", []shortcut{
			{keys("Drag"), "Place or move a template", nil},
			{keys("Right click"), "Remove it", nil},
			{keys("Wheel", "Shift+drag"), "Zoom or pan, in both", nil},
		}},
	}
}

// applyShortcuts acts on this frame's keys in turn. Once one of them has opened
// a place to type, the rest are left for it.
func (w *window) applyShortcuts() {
	for len(w.ui.Keys) > 0 && w.overlay == nil {
		struck := w.ui.Latin(w.ui.Keys[0])
		if w.panel.searching && widget.IsForField(struck) {
			return
		}
		w.ui.Keys = w.ui.Keys[1:]
		for _, group := range shortcutGroups() {
			for _, s := range group.shortcuts {
				key := slices.IndexFunc(s.keys, func(k widget.Key) bool { return strings.EqualFold(string(k), string(struck)) })
				if key >= 0 && s.act != nil {
					s.act(w, key)
				}
			}
		}
	}
}

func (w *window) toggleBare() {
	if w.bare = !w.bare; w.bare {
		w.notify("Press H to bring the controls back.", false)
	}
}

const (
	keyRowHeight   = 20
	keyGroupGap    = 10
	keyColumnWidth = 340
)

// listKeys opens the list, in as many columns as the window's height calls for.
func (w *window) listKeys() {
	const rowsInColumn = 23
	var columns [][]shortcutGroup
	rows, tallest := rowsInColumn, 0
	for _, group := range shortcutGroups() {
		if rows+len(group.shortcuts)+1 > rowsInColumn {
			columns, rows = append(columns, nil), 0
		}
		columns[len(columns)-1] = append(columns[len(columns)-1], group)
		rows += len(group.shortcuts) + 1
		tallest = max(tallest, rows)
	}
	w.overlay = func() bool {
		width := min(keyColumnWidth, (w.bounds.Dx()-3*dialogPadding)/len(columns))
		inside, dismissed := w.showDialog("Keys", len(columns)*width, (tallest+1)*keyRowHeight+3*keyGroupGap)
		w.ui.Text(canvas.CutBottom(&inside, canvas.Body.Height()),
			"Drop a sound on the window to granulate it, a picture to seed the grid, or a patch or a rendered WAV to play it.", canvas.Body, canvas.Left, theme.Quiet)
		for _, groups := range columns {
			column := canvas.CutLeft(&inside, width)
			for _, group := range groups {
				w.showShortcuts(&column, group)
				canvas.CutTop(&column, keyGroupGap)
			}
		}
		return !dismissed && w.ui.Pressed == widget.NoButton && !w.ui.Struck("?")
	}
}

var keyCaps = strings.NewReplacer("Left", "←", "Right", "→")

// caps is what the list shows of the keys. A long run is given by its ends.
func (s shortcut) caps() (labels []string) {
	if len(s.keys) > 3 {
		last := s.keys[len(s.keys)-1]
		return []string{string(s.keys[0] + " to " + last[len(last)-1:])}
	}
	for _, key := range s.keys {
		labels = append(labels, either(s.act != nil, keyCaps.Replace(string(key)), string(key)))
	}
	return labels
}

func (w *window) showShortcuts(column *image.Rectangle, group shortcutGroup) {
	ui := &w.ui
	ui.Text(canvas.CutTop(column, keyRowHeight), group.title, canvas.Strong, canvas.Left, theme.Accent)
	for _, s := range group.shortcuts {
		row := canvas.Pad(canvas.CutTop(column, keyRowHeight), 0, 2)
		caps := canvas.CutLeft(&row, row.Dx()*45/100)
		for _, label := range s.caps() {
			face := canvas.CutLeft(&caps, max(canvas.Small.Width(label)+12, 22))
			canvas.CutLeft(&caps, 4)
			ui.Round(face, 4, theme.Hovered)
			ui.Text(face, label, canvas.Small, canvas.Center, theme.Bright)
		}
		ui.Text(row, s.about, canvas.Body, canvas.Left, theme.Text)
	}
}
